package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;

/** The endpoints of one interface, lent out with nothing in between. It holds the gate until it is closed. */
public final class RawPipe implements AutoCloseable {
    private static final int MAX_KEPT_NOTIFICATIONS = 256;

    private final UsbConnection connection;
    private final UsbEndpoint in;
    private final UsbEndpoint out;
    private final int maxMessageLength;
    private final InterfaceDriver driver;
    private final DeviceGate gate;
    private final BlockingQueue<Bytes> notifications = new LinkedBlockingQueue<>(MAX_KEPT_NOTIFICATIONS);
    private final AtomicBoolean closed = new AtomicBoolean();

    RawPipe(UsbConnection connection, CcidInterface ccidInterface, InterfaceDriver driver, DeviceGate gate) {
        this.connection = connection;
        this.in = ccidInterface.bulkIn().get();
        this.out = ccidInterface.bulkOut().get();
        this.maxMessageLength = ccidInterface.maxDataLength() + CcidReply.HEADER_SIZE;
        this.driver = driver;
        this.gate = gate;
        driver.notifications().observe(packet -> {
            if (notifications.offer(packet)) {
                gate.announce();
            }
        });
    }

    public int packetSize() {
        return in.packetSize();
    }

    public void write(Bytes transfer, Duration timeout) throws ReaderException {
        checkOpen();
        connection.write(out, transfer.toArray(), timeout);
    }

    public Bytes read(Duration timeout) throws ReaderException {
        checkOpen();
        byte[] buffer = new byte[(maxMessageLength / in.packetSize() + 2) * in.packetSize()];
        return Bytes.copyOfRange(buffer, 0, connection.read(in, buffer, timeout));
    }

    public Bytes control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        checkOpen();
        return Bytes.copyOfRange(data, 0, connection.control(request, data, timeout));
    }

    public void clearHalts() throws ReaderException {
        checkOpen();
        connection.clearHalt(in);
        connection.clearHalt(out);
    }

    public Optional<Bytes> awaitNotification(Deadline deadline) throws ReaderException {
        while (true) {
            checkOpen();
            long seen = gate.newsCount();
            Bytes packet = notifications.poll();
            if (packet != null || deadline.hasPassed()) {
                return Optional.ofNullable(packet);
            }
            gate.awaitNews(seen, deadline);
        }
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            driver.notifications().observe(null);
            driver.resynchronise();
            driver.loseTrack("was exposed to raw CCID frames");
            gate.leave();
        }
    }

    private void checkOpen() throws ReaderException {
        if (closed.get()) {
            throw new ReaderClosedException("The raw channel was closed");
        }
        gate.checkUsable();
    }
}
