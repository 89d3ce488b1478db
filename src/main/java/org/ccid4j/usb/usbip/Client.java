package org.ccid4j.usb.usbip;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.internal.UsbErrors;
import org.slf4j.LoggerFactory;

/** Makes the connections to one server, and ends them all on close. */
final class Client {
    private static final Duration RELEASE_LIMIT = Duration.ofSeconds(3);
    private static final Duration NOTICE_LIMIT = Duration.ofSeconds(1);
    private static final long RELEASE_POLL_MILLIS = 25;

    private final Server server;
    private final Duration answerLimit;
    private final Duration silenceLimit;
    private final Runnable onChange;
    private final Set<Wire> wires = ConcurrentHashMap.newKeySet();
    private final Map<Wire, Export> held = new ConcurrentHashMap<>();
    private final Set<UsbIpConnection> connections = ConcurrentHashMap.newKeySet();
    private volatile Deadline releaseEnd = Deadline.PASSED;
    private volatile boolean closed;

    /** An imported device, and what the server said of it at that moment. */
    record Import(Export export, UsbConnection connection) {}

    Client(Server server, Duration answerLimit, Duration silenceLimit, Runnable onChange) {
        this.server = server;
        this.answerLimit = answerLimit;
        this.silenceLimit = silenceLimit;
        this.onChange = onChange;
    }

    /** The devices that may be readers. Linux leaves out those that are imported, so ours are added. */
    Collection<Export> list() throws ReaderException {
        Map<String, Export> exports = new TreeMap<>();
        held.values().forEach(export -> exports.put(export.busId(), export));
        List<Export> listed = ask(answerLimit);
        held.values().forEach(export -> exports.put(export.busId(), export));
        listed.forEach(export -> exports.put(export.busId(), export));
        return exports.values();
    }

    /** A server that lists its devices while they are imported gives no sign that it has noticed our leaving. */
    Import take(Export wanted, Object device) throws ReaderException {
        Deadline deadline = releaseEnd;
        while (true) {
            try {
                return takeOnce(wanted, device);
            } catch (ReaderBusyException perhapsStillOurs) {
                if (deadline.hasPassed()) {
                    throw perhapsStillOurs;
                }
            }
            try {
                Thread.sleep(RELEASE_POLL_MILLIS);
            } catch (InterruptedException e) {
                throw UsbErrors.interrupted(device);
            }
        }
    }

    private Import takeOnce(Export wanted, Object device) throws ReaderException {
        Wire wire = new Wire();
        held.put(wire, wanted);
        try {
            Export taken = handshake(wire, answerLimit).take(wanted);
            String name = device + " of " + server;
            Runnable onLoss = () -> {
                held.remove(wire);
                onChange.run();
            };
            UsbIpConnection connection =
                    new UsbIpConnection(wire, taken, name, silenceLimit, onLoss, ended -> release(wire, ended, taken));
            connections.add(connection);
            return new Import(taken, connection);
        } catch (ReaderException | RuntimeException e) {
            forget(wire);
            checkOpen();
            throw e;
        }
    }

    void close() {
        connections.forEach(UsbIpConnection::close);
        closed = true;
        wires.forEach(Wire::close);
    }

    private List<Export> ask(Duration limit) throws ReaderException {
        Wire wire = new Wire();
        try {
            return handshake(wire, limit).list();
        } catch (ReaderException e) {
            checkOpen();
            throw e;
        } finally {
            forget(wire);
        }
    }

    private Handshake handshake(Wire wire, Duration limit) throws ReaderException {
        wires.add(wire);
        checkOpen();
        wire.connect(server, limit);
        return new Handshake(server, wire, limit);
    }

    /** Linux resets a device that its client has left, and hides it meanwhile. The next user must not run into that. */
    private void release(Wire wire, UsbIpConnection connection, Export export) {
        Deadline deadline = Deadline.after(RELEASE_LIMIT);
        try {
            while (!connection.isLost()
                    && !deadline.hasPassed()
                    && ask(RELEASE_LIMIT).stream()
                            .noneMatch(other -> other.busId().equals(export.busId()))) {
                Thread.sleep(RELEASE_POLL_MILLIS);
            }
        } catch (ReaderException e) {
            LoggerFactory.getLogger(Client.class).debug("Not waiting for {}: {}", export, e.getMessage());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            releaseEnd = Deadline.after(NOTICE_LIMIT);
            connections.remove(connection);
            forget(wire);
        }
    }

    private void forget(Wire wire) {
        wire.close();
        wires.remove(wire);
        held.remove(wire);
    }

    private void checkOpen() throws ReaderClosedException {
        if (closed) {
            throw UsbErrors.closed("The connection to " + server);
        }
    }
}
