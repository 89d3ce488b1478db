package org.ccid4j.sim;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Threads;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbStallException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The transfers of one imported device. The client's thread answers what it can at once, and a second one completes
 * transfers that had to wait. Neither writes to the socket under the device's monitor, so a stuck client blocks no tap.
 */
final class UsbIpSession {
    private static final Logger LOG = LoggerFactory.getLogger(UsbIpSession.class);

    private static final int HEADER = 48;
    private static final int CMD_SUBMIT = 1;
    private static final int CMD_UNLINK = 2;
    private static final int RET_SUBMIT = 3;
    private static final int RET_UNLINK = 4;

    // Offsets in the header.
    private static final int SEQUENCE = 4;
    private static final int DIRECTION = 12;
    private static final int ENDPOINT = 16;
    private static final int VICTIM = 20;
    private static final int STATUS = 20;
    private static final int LENGTH = 24;
    private static final int ISO_PACKETS = 32;
    private static final int SETUP = 40;

    private static final int EPIPE = -32;
    private static final int ECONNRESET = -104;
    private static final int IN = 0x80;
    private static final int MAX_ENDPOINT = 15;
    private static final int MAX_WRITE = 1 << 17;
    private static final int MAX_PENDING = 64;

    /** SET_FEATURE(PORT_RESET) is meant for the hub, and a USB/IP server stands in for that. */
    private static final Bytes PORT_RESET = Bytes.of(0x23, 0x03, 0x04, 0x00);

    private record Urb(int sequence, int address, Bytes data, ReplyPipe.Read read) {}

    private final Device device;
    private final SimulatedConnection connection;
    private final Socket socket;
    private final DataInputStream in;
    private final OutputStream out;
    private final List<Urb> pending = new ArrayList<>();
    private final ByteArrayOutputStream outbox = new ByteArrayOutputStream();

    UsbIpSession(Device device, SimulatedConnection connection, Socket socket, DataInputStream in, OutputStream out) {
        this.device = device;
        this.connection = connection;
        this.socket = socket;
        this.in = in;
        this.out = out;
    }

    /** Serves until the client leaves, breaks the protocol, or the reader is unplugged. */
    void run() throws IOException {
        Thread completer = Threads.start("usbip transfers", this::completeLater);
        try {
            while (!socket.isClosed()) {
                receive();
                flush();
            }
        } finally {
            connection.close();
            socket.close();
            Threads.join(completer);
        }
    }

    private void receive() throws IOException {
        ByteBuffer header = ByteBuffer.allocate(HEADER);
        in.readFully(header.array());
        switch (header.getInt(0)) {
            case CMD_SUBMIT -> submit(header);
            case CMD_UNLINK -> unlink(header.getInt(SEQUENCE), header.getInt(VICTIM));
            default -> throw new ProtocolException("unknown command " + header.getInt(0));
        }
    }

    private void submit(ByteBuffer header) throws IOException {
        int direction = header.getInt(DIRECTION);
        int endpoint = header.getInt(ENDPOINT);
        int length = header.getInt(LENGTH);
        boolean isIn = direction == 1;
        if ((direction != 0 && !isIn) || endpoint < 0 || endpoint > MAX_ENDPOINT || header.getInt(ISO_PACKETS) > 0) {
            throw new ProtocolException("a transfer that no reader has an endpoint for");
        }
        if (length < 0 || (!isIn && length > MAX_WRITE)) {
            throw new ProtocolException("a transfer of " + Integer.toUnsignedString(length) + " bytes");
        }
        Bytes data = isIn ? Bytes.EMPTY : Bytes.of(in.readNBytes(length));
        if (!isIn && data.length() < length) {
            throw new EOFException("the connection ended within a transfer");
        }
        Urb urb = new Urb(header.getInt(SEQUENCE), endpoint | (isIn ? IN : 0), data, new ReplyPipe.Read(length));
        synchronized (device) {
            if (endpoint == 0) {
                byte[] setup = new byte[HEADER - SETUP];
                header.get(SETUP, setup);
                control(urb, Bytes.of(setup));
            } else if (pending.size() < MAX_PENDING) {
                pending.add(urb);
            } else {
                throw new ProtocolException("more than " + MAX_PENDING + " transfers are pending");
            }
            completeReady();
            // The other thread may now have a late reply to wait for.
            device.notifyAll();
        }
    }

    private void unlink(int sequence, int victim) {
        synchronized (device) {
            boolean cancelled = pending.removeIf(urb -> urb.sequence() == victim);
            queue(RET_UNLINK, sequence, cancelled ? ECONNRESET : 0, 0);
        }
    }

    private void control(Urb urb, Bytes setup) throws ReaderException {
        try {
            if (setup.startsWith(PORT_RESET)) {
                connection.reset();
            } else {
                Bytes answer = connection.control(
                        new ControlRequest(setup.get(0), setup.get(1), Wire.le16(setup, 2), Wire.le16(setup, 4)));
                int wanted = (urb.address() & IN) == 0 ? 0 : Wire.le16(setup, 6);
                urb.read().add(Wire.head(answer, Math.min(wanted, urb.read().room())));
            }
            complete(urb);
        } catch (UsbStallException e) {
            queue(RET_SUBMIT, urb.sequence(), EPIPE, 0);
        }
    }

    /** Completes what it can, in order on each endpoint. A write may free an earlier read, so it starts over. */
    private void completeReady() {
        BitSet waiting = new BitSet();
        int next = 0;
        while (next < pending.size() && connection.isOpen()) {
            Urb urb = pending.get(next);
            if (!waiting.get(urb.address()) && attempt(urb)) {
                pending.remove(next);
                waiting.clear();
                next = 0;
            } else {
                waiting.set(urb.address());
                next++;
            }
        }
    }

    private boolean attempt(Urb urb) {
        try {
            boolean done = (urb.address() & IN) != 0
                    ? connection.tryRead(urb.address(), urb.read())
                    : connection.tryWrite(urb.address(), urb.data());
            if (done) {
                complete(urb);
            }
            return done;
        } catch (ReaderException e) {
            queue(RET_SUBMIT, urb.sequence(), EPIPE, 0);
            return true;
        }
    }

    private void completeLater() {
        try (socket) {
            boolean open = true;
            while (open) {
                open = awaitCompletions();
                flush();
            }
        } catch (IOException e) {
            LOG.debug("Transfers ended: {}", e.toString());
        }
    }

    /** Waits until there is something to send, and says whether the device is still there. */
    private boolean awaitCompletions() throws ReaderException {
        synchronized (device) {
            completeReady();
            while (outbox.size() == 0 && connection.isOpen()) {
                long nanos = Long.MAX_VALUE;
                for (Urb urb : pending) {
                    nanos = Math.min(nanos, connection.nanosToNextReply(urb.address()));
                }
                connection.await(nanos);
                completeReady();
            }
            return connection.isOpen();
        }
    }

    private void complete(Urb urb) {
        Bytes received = urb.read().received();
        queue(RET_SUBMIT, urb.sequence(), 0, urb.data().length() + received.length());
        outbox.writeBytes(received.toArray());
    }

    private void queue(int command, int sequence, int status, int length) {
        ByteBuffer header = ByteBuffer.allocate(HEADER).putInt(command).putInt(sequence);
        outbox.writeBytes(header.putInt(STATUS, status).putInt(LENGTH, length).array());
    }

    private void flush() throws IOException {
        device.deliver();
        synchronized (out) {
            byte[] packets;
            synchronized (device) {
                packets = outbox.toByteArray();
                outbox.reset();
            }
            out.write(packets);
            out.flush();
        }
    }
}
