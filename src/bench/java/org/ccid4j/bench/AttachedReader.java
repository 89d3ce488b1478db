package org.ccid4j.bench;

import java.io.IOException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;

/** A simulated reader that the kernel has enumerated, over USB/IP on loopback. */
record AttachedReader(SimulatedReader device, UsbIpServer server) implements AutoCloseable {
    private static final long POLL_MILLIS = 100;
    private static final int MAX_POLLS = 300;

    static AttachedReader of(String spec, String usbId) throws IOException, InterruptedException {
        SimulatedReader device = SimulatedReader.of(spec);
        UsbIpServer server = UsbIpServer.start(Simulator.of(device), 0);
        String port = String.valueOf(server.address().getPort());
        new ProcessBuilder("usbip", "--tcp-port", port, "attach", "-r", "127.0.0.1", "-b", "1-1")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
        try (Readers readers = Readers.usb()) {
            for (int polls = 0; readers.list(usbId).isEmpty(); polls++) {
                if (polls == MAX_POLLS) {
                    throw new IOException("The kernel does not show " + spec);
                }
                Thread.sleep(POLL_MILLIS);
            }
        }
        return new AttachedReader(device, server);
    }

    static AttachedReader acr122u() throws IOException, InterruptedException {
        return of("acr122u", "072F:2200");
    }

    @Override
    public void close() {
        server.close();
    }
}
