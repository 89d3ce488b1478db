package org.ccid4j.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Run a simulated reader for other programs.", subcommands = SimCommand.Serve.class)
final class SimCommand {
    @Command(
            name = "serve",
            description = "Export a simulated reader over USB/IP, for 'usbip attach' or --usbip.",
            footer = "%nLines on standard input steer it: " + SimConsole.CHOICES + ".")
    static final class Serve implements Action {
        private static final int USBIP_PORT = 3240;
        private static final int MAX_PORT = 65_535;

        @Parameters(paramLabel = "MODEL[:CARD]", description = "Such as acr122u or acr1552u:ntag215.")
        private String spec = "";

        @Option(names = "--port", paramLabel = "N", description = "The TCP port; 0 picks a free one. Default: 3240.")
        private int port = USBIP_PORT;

        @Option(
                names = "--bind",
                paramLabel = "ADDRESS",
                description = "Where to listen. Default: loopback. USB/IP has no authentication.")
        private @Nullable String bind;

        @Option(
                names = "--fault",
                paramLabel = "FAULT[@WHEN]",
                description =
                        "delay=MILLISECONDS, time-extension=COUNT, lost, duplicate, truncated, padded, wrong-sequence,"
                                + " stall, card-removal, unplug and others. WHEN is the nth command, or a share such as 5%%.")
        private List<String> faults = new ArrayList<>();

        @Option(names = "--seed", paramLabel = "N", description = "Decides which commands a share strikes. Default: 0.")
        private long seed;

        @Override
        public void run(Context context) throws IOException, InterruptedException {
            if (port < 0 || port > MAX_PORT) {
                throw new IllegalArgumentException("--port must be from 0 to " + MAX_PORT + ", not " + port);
            }
            SimulatedReader reader = SimulatedReader.of(spec);
            Simulator simulator = Simulator.of(reader);
            SimConsole console = new SimConsole(simulator, reader, seed, context);
            faults.forEach(console::inject);
            InetSocketAddress address = bind == null
                    ? new InetSocketAddress(InetAddress.getLoopbackAddress(), port)
                    : new InetSocketAddress(bind, port);
            try (UsbIpServer server = UsbIpServer.start(simulator, address)) {
                String host = server.address().getAddress().getHostAddress();
                int actualPort = server.address().getPort();
                String busId = simulator.devices().get(0).info().portPath();
                context.output()
                        .result(
                                "Serving " + spec + " on " + host + ":" + actualPort + " as bus ID " + busId,
                                JsonObject.of("event", "serving")
                                        .with("host", host)
                                        .with("port", actualPort)
                                        .with("busId", busId));
                context.output()
                        .note("Attach it with: sudo usbip --tcp-port " + actualPort + " attach -r " + host + " -b "
                                + busId);
                console.run();
            }
        }
    }
}
