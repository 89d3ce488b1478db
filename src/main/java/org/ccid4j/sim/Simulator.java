package org.ccid4j.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.ccid4j.Subscription;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbDevice;

/** A USB bus with simulated readers on it. Safe for use by several threads. */
public final class Simulator implements UsbBus {
    private static final int FIRST_ADDRESS = 2;
    private static final int ADDRESSES = 126;

    private final List<Attachment> attachments = new CopyOnWriteArrayList<>();
    private final List<Runnable> hints = new CopyOnWriteArrayList<>();
    private final AtomicInteger enumerations = new AtomicInteger();

    private Simulator() {}

    /**
     * A bus with one reader at port {@code 1-1}.
     *
     * @param spec {@code MODEL[:CARD]}, such as {@code acr122u:classic1k}
     * @throws IllegalArgumentException for an unknown model or card; the message lists the choices
     */
    public static Simulator of(String spec) {
        return of(SimulatedReader.of(spec));
    }

    /** A bus with these readers at ports {@code 1-1}, {@code 1-2} and so on. */
    public static Simulator of(SimulatedReader... readers) {
        Simulator simulator = new Simulator();
        for (SimulatedReader reader : readers) {
            simulator.plug(reader);
        }
        return simulator;
    }

    /** Plugs a reader into the port that it last had or, failing that, the first free one. */
    public synchronized void plug(SimulatedReader reader) {
        String port = reader.device().lastPort();
        for (int n = 1; port == null || isTaken(port); n++) {
            port = "1-" + n;
        }
        plug(port, reader);
    }

    /**
     * Plugs a reader into a port, such as {@code 1-1.2}. It gets a new address.
     *
     * @throws IllegalStateException if the port is taken or the reader is plugged in already
     */
    public synchronized void plug(String portPath, SimulatedReader reader) {
        if (isTaken(portPath)) {
            throw new IllegalStateException("port " + portPath + " is taken");
        }
        reader.device().run(() -> reader.device().attach(this, portPath, reader));
    }

    /** Pulls a reader out, if it is in. It keeps its cards and saved settings, and loses all else. */
    public void unplug(SimulatedReader reader) {
        reader.device().run(() -> {
            if (readers().contains(reader)) {
                reader.device().detach();
            }
        });
    }

    /** The readers that are plugged in, oldest first. */
    public List<SimulatedReader> readers() {
        List<SimulatedReader> readers = new ArrayList<>();
        for (Attachment attachment : attachments) {
            readers.add(attachment.reader());
        }
        return List.copyOf(readers);
    }

    @Override
    public List<UsbDevice> devices() {
        return List.copyOf(attachments);
    }

    @Override
    public Subscription onChange(Runnable hint) {
        hints.add(hint);
        return () -> hints.remove(hint);
    }

    /** Does nothing: like real ones, the readers stay plugged in for the next program. */
    @Override
    public void close() {}

    List<Attachment> attachments() {
        return attachments;
    }

    int nextAddress() {
        return FIRST_ADDRESS + Math.floorMod(enumerations.getAndIncrement(), ADDRESSES);
    }

    void announceChange() {
        hints.forEach(Runnable::run);
    }

    private boolean isTaken(String portPath) {
        for (Attachment other : attachments) {
            if (other.info().portPath().equals(portPath)) {
                return true;
            }
        }
        return false;
    }
}
