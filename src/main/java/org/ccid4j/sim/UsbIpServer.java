package org.ccid4j.sim;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Threads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Exports the readers of a {@link Simulator} over USB/IP, so that {@code usbip attach} makes them real devices of a
 * Linux host. A reader's bus ID is its port path. The protocol has no authentication.
 */
public final class UsbIpServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UsbIpServer.class);
    private static final int MAX_CLIENTS = 64;

    private final Simulator simulator;
    private final ServerSocket listener;
    private final Map<Socket, Thread> clients = new ConcurrentHashMap<>();
    private final Thread acceptor;

    private UsbIpServer(Simulator simulator, ServerSocket listener) {
        this.simulator = simulator;
        this.listener = listener;
        this.acceptor = Threads.start("usbip server", this::acceptClients);
    }

    /** Listens on the loopback address. Port 0 picks a free one; USB/IP's own is 3240. */
    public static UsbIpServer start(Simulator simulator, int port) throws ReaderException {
        return start(simulator, new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    }

    /** Listens on {@code address}. Whoever can reach it can use the readers. */
    public static UsbIpServer start(Simulator simulator, InetSocketAddress address) throws ReaderException {
        try {
            return new UsbIpServer(simulator, new ServerSocket(address.getPort(), MAX_CLIENTS, resolved(address)));
        } catch (IOException e) {
            throw new ReaderException(
                    "Cannot listen on " + address.getHostString() + " port " + address.getPort() + ": " + e.getMessage()
                            + ". Choose another port or address",
                    e);
        }
    }

    /** Where it listens. */
    public InetSocketAddress address() {
        return new InetSocketAddress(listener.getInetAddress(), listener.getLocalPort());
    }

    /** Stops listening and drops all clients, to whom the readers then look unplugged. */
    @Override
    public void close() {
        closeQuietly(listener);
        Threads.join(acceptor);
        List<Thread> threads = List.copyOf(clients.values());
        clients.keySet().forEach(UsbIpServer::closeQuietly);
        threads.forEach(Threads::join);
    }

    static void closeQuietly(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            LOG.debug("Closing a socket failed", e);
        }
    }

    /** A socket takes a missing address to mean all addresses. */
    private static InetAddress resolved(InetSocketAddress address) throws SocketException {
        if (address.isUnresolved()) {
            throw new SocketException("unknown host");
        }
        return address.getAddress();
    }

    private void acceptClients() {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                if (clients.size() < MAX_CLIENTS) {
                    // The map holds the key until this returns, so the thread cannot remove it too early.
                    clients.compute(socket, (client, none) -> Threads.start("usbip client", () -> serve(client)));
                } else {
                    socket.close();
                }
            } catch (IOException e) {
                LOG.debug("No client accepted: {}", e.toString());
            }
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            new UsbIpHandshake(simulator, socket).run();
        } catch (IOException e) {
            LOG.debug("Client {} left: {}", socket.getRemoteSocketAddress(), e.toString());
        } catch (RuntimeException e) {
            LOG.warn("Dropped client {} because a simulated card failed", socket.getRemoteSocketAddress(), e);
        } finally {
            clients.remove(socket);
        }
    }
}
