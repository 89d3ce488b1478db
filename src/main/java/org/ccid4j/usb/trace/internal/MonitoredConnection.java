package org.ccid4j.usb.trace.internal;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.SetupPacket;
import org.jspecify.annotations.Nullable;

/**
 * Logs each call of a connection.
 *
 * <p>Wireshark takes each transfer for a whole message, and the driver reads a long message in parts. So reads that fill
 * their buffer are joined up to the short packet or the silence that ends the transfer on the wire.
 */
final class MonitoredConnection implements UsbConnection {
    /** A shorter read only checks that nothing more comes, and is not logged if nothing does. */
    private static final Duration SHORTEST_REAL_WAIT = Duration.ofMillis(100);

    private static final int MAX_JOINED_SIZE = Usbmon.MAX_PACKET_SIZE / 2;

    private final UsbConnection connection;
    private final DeviceLog log;
    private final ByteArrayOutputStream joined = new ByteArrayOutputStream();
    private @Nullable UsbEndpoint joinedFrom;
    private volatile boolean answerDue;

    MonitoredConnection(UsbConnection connection, DeviceLog log) {
        this.connection = connection;
        this.log = log;
    }

    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        connection.claim(interfaceNumber);
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        endTransfer();
        long id = log.nextId();
        log.start(id, endpoint, data.length, Bytes.of(data));
        try {
            connection.write(endpoint, data, timeout);
        } catch (ReaderException e) {
            log.end(id, endpoint, DeviceLog.statusOf(e), 0, Bytes.EMPTY);
            throw e;
        }
        log.end(id, endpoint, 0, data.length, Bytes.EMPTY);
        answerDue = true;
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        boolean awaited = answerDue || timeout.compareTo(SHORTEST_REAL_WAIT) >= 0;
        answerDue = false;
        try {
            int count = connection.read(endpoint, buffer, timeout);
            join(endpoint, buffer, count);
            return count;
        } catch (ReaderException e) {
            endTransfer();
            if (awaited || !(e instanceof ReaderTimeoutException)) {
                log.received(endpoint, DeviceLog.statusOf(e), Bytes.EMPTY);
            }
            throw e;
        }
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        long id = startControl(request, data);
        try {
            int count = connection.control(request, data, timeout);
            log.endControl(id, request, 0, count, request.isIn() ? Bytes.copyOfRange(data, 0, count) : Bytes.EMPTY);
            return count;
        } catch (ReaderException e) {
            log.endControl(id, request, DeviceLog.statusOf(e), 0, Bytes.EMPTY);
            throw e;
        }
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        InterruptListener logging = new InterruptListener() {
            @Override
            public void onPacket(Bytes packet) {
                log.received(endpoint, 0, packet);
                listener.onPacket(packet);
            }

            @Override
            public void onFailure(ReaderException cause) {
                log.received(endpoint, DeviceLog.statusOf(cause), Bytes.EMPTY);
                listener.onFailure(cause);
            }
        };
        try {
            connection.listen(endpoint, logging);
        } catch (ReaderException e) {
            log.received(endpoint, DeviceLog.statusOf(e), Bytes.EMPTY);
            throw e;
        }
    }

    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        ControlRequest request = SetupPacket.clearHalt(endpoint);
        long id = startControl(request, new byte[0]);
        try {
            connection.clearHalt(endpoint);
        } catch (ReaderException e) {
            log.endControl(id, request, DeviceLog.statusOf(e), 0, Bytes.EMPTY);
            throw e;
        }
        log.endControl(id, request, 0, 0, Bytes.EMPTY);
    }

    @Override
    public void reset() throws ReaderException {
        endTransfer();
        connection.reset();
    }

    @Override
    public void close() {
        connection.close();
        endTransfer();
        log.close();
    }

    private long startControl(ControlRequest request, byte[] data) {
        endTransfer();
        long id = log.nextId();
        log.startControl(id, request, data.length, request.isIn() ? Bytes.EMPTY : Bytes.of(data));
        return id;
    }

    private synchronized void join(UsbEndpoint endpoint, byte[] buffer, int count) {
        if (!endpoint.equals(joinedFrom)) {
            endTransfer();
        }
        joinedFrom = endpoint;
        joined.write(buffer, 0, count);
        if (count < buffer.length || joined.size() >= MAX_JOINED_SIZE) {
            endTransfer();
        }
    }

    private synchronized void endTransfer() {
        if (joinedFrom != null) {
            log.received(joinedFrom, 0, Bytes.of(joined.toByteArray()));
            joinedFrom = null;
            joined.reset();
        }
    }
}
