package org.ccid4j.usb.usbip;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import org.ccid4j.NoReaderException;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One TCP connection, whose reads end by a deadline however slowly the peer trickles. */
final class Wire implements AutoCloseable {
    private final Socket socket;
    private @Nullable InputStream in;

    Wire() {
        this(new Socket());
    }

    Wire(Socket socket) {
        this.socket = socket;
    }

    void connect(Server server, Duration timeout) throws NoReaderException {
        try {
            socket.setTcpNoDelay(true);
            socket.connect(server.resolve(), (int) timeout.toMillis());
        } catch (IOException e) {
            String reason = e instanceof UnknownHostException ? "unknown host" : e.getMessage();
            throw new NoReaderException(
                    "Cannot reach " + server + " (" + reason + "). Check the address, and that usbipd or"
                            + " 'ccid sim serve' runs there",
                    e);
        }
    }

    void write(byte[] packet) throws IOException {
        socket.getOutputStream().write(packet);
    }

    /** Whether a byte, or the end of the stream, comes in time. It takes nothing. */
    boolean awaitInput(Duration timeout) throws IOException {
        InputStream stream = input(timeout);
        try {
            stream.mark(1);
            stream.read();
            stream.reset();
            return true;
        } catch (SocketTimeoutException silence) {
            return false;
        }
    }

    /** The caller has bounded {@code length}. */
    byte[] read(int length, Deadline deadline) throws IOException {
        byte[] bytes = new byte[length];
        for (int filled = 0; filled < length; ) {
            if (deadline.hasPassed()) {
                throw new SocketTimeoutException("no answer within " + deadline);
            }
            int count = input(deadline.remaining()).read(bytes, filled, length - filled);
            if (count < 0) {
                throw new EOFException("it closed the connection");
            }
            filled += count;
        }
        return bytes;
    }

    /** Ends blocked reads and writes too. */
    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            LoggerFactory.getLogger(Wire.class).debug("Closing a socket failed: {}", e.toString());
        }
    }

    private InputStream input(Duration timeout) throws IOException {
        socket.setSoTimeout((int) Math.max(1, timeout.toMillis()));
        if (in == null) {
            in = new BufferedInputStream(socket.getInputStream());
        }
        return in;
    }
}
