package org.ccid4j.fuzz;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** Passes a driver's commands to a simulated reader, and keeps what both said. */
final class Conversation implements PlayedDevice.Responder, AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int IN = 0x80;

    final String spec;
    final UsbDeviceInfo info;
    /** Commands and replies in turn. */
    final List<Bytes> frames = new ArrayList<>();
    /** What a PlayedDevice needs to answer alike. */
    final List<Bytes> events = new ArrayList<>();

    private final UsbConnection connection;

    Conversation(String spec) throws ReaderException {
        UsbDevice device = Simulator.of(spec).devices().get(0);
        this.spec = spec;
        this.info = device.info();
        this.connection = device.open();
        for (UsbInterface each : UsbInterface.listOf(info)) {
            connection.claim(each.number());
        }
    }

    /** Those of every target that drives a reader. */
    static List<Conversation> all() throws ReaderException {
        List<Conversation> all = new ArrayList<>();
        for (ReaderTarget target : List.of(new DriverFuzz(), new AcsFuzz(), new TagFuzz())) {
            all.addAll(target.record());
        }
        return all;
    }

    static Bytes withRightLength(Bytes frame) {
        int length = frame.length() - 10;
        return length < 0
                ? frame
                : Bytes.of(frame.get(0), length & 0xFF, length >> 8, 0, 0).concat(frame.slice(5));
    }

    PlayedDevice device() {
        return new PlayedDevice(info, List.of(), this);
    }

    @Override
    public Optional<Bytes> reply(UsbEndpoint out, Bytes command) throws ReaderException {
        byte[] buffer = new byte[4096];
        UsbEndpoint in = new UsbEndpoint(out.address() | IN, out.type(), out.packetSize());
        Bytes reply = Bytes.EMPTY;
        connection.write(out, command.toArray(), PATIENCE);
        while (reply.isEmpty()) {
            reply = Bytes.copyOfRange(buffer, 0, connection.read(in, buffer, PATIENCE));
        }
        frames.addAll(List.of(command, reply));
        return keep(PlayedDevice.replyEvent(reply));
    }

    @Override
    public Optional<Bytes> control(ControlRequest request, int length) throws ReaderException {
        byte[] buffer = new byte[length];
        int count = connection.control(request, buffer, PATIENCE);
        return keep(PlayedDevice.event(PlayedDevice.Kind.RAW, Bytes.copyOfRange(buffer, 0, count)));
    }

    @Override
    public void close() {
        connection.close();
    }

    private Optional<Bytes> keep(Bytes event) {
        events.add(event);
        return Optional.of(event);
    }
}
