package org.ccid4j.usb.usbip;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Threads;

/** A server on loopback that plays one script for each connection, and then refuses more. */
final class ScriptedServer implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final BlockingQueue<Bytes> requests = new LinkedBlockingQueue<>();
    private final Thread thread;

    /** Reads {@code expected} bytes, then sends {@code reply}. */
    record Step(int expected, Bytes reply) {}

    /** With {@code hangUp} it ends its side after the script; otherwise it goes silent. */
    ScriptedServer(boolean hangUp, Step... script) throws IOException {
        thread = Threads.start("scripted server", () -> play(hangUp, script));
    }

    Server address() {
        return new Server(listener.getInetAddress().getHostAddress(), listener.getLocalPort());
    }

    Bytes nextRequest() throws InterruptedException {
        return requests.poll(30, TimeUnit.SECONDS);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        Threads.join(thread);
    }

    private void play(boolean hangUp, Step... script) {
        try (Socket socket = listener.accept()) {
            listener.close();
            socket.setTcpNoDelay(true);
            for (Step step : script) {
                requests.add(Bytes.of(socket.getInputStream().readNBytes(step.expected)));
                socket.getOutputStream().write(step.reply.toArray());
            }
            if (hangUp) {
                socket.shutdownOutput();
            }
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (IOException clientLeft) {
            // The script ends with its client.
        }
    }
}
