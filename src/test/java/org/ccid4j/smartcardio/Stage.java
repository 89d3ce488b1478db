package org.ccid4j.smartcardio;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;

/** The readers and cards of {@link Scenario}, and the hands that it asks for. As a program, it serves them to the lab. */
final class Stage {
    private static final long LATER_MILLIS = 500;

    final SimulatedReader nfc = SimulatedReader.acr122u();
    final SimulatedReader contact = SimulatedReader.of("tpdu");
    final Simulator bus = Simulator.of(nfc, contact);

    private final Executor later;

    /** {@code later} runs a task once the scenario has begun to wait. */
    Stage(Executor later) {
        this.later = later;
    }

    /** Takes the scenario's lines on standard input, and its port as the argument. */
    public static void main(String[] args) throws Exception {
        Stage stage = new Stage(CompletableFuture.delayedExecutor(LATER_MILLIS, TimeUnit.MILLISECONDS));
        try (UsbIpServer server = UsbIpServer.start(stage.bus, Integer.parseInt(args[0]))) {
            System.out.println(server.address());
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                stage.obey(line);
                if (line.equals("plug")) {
                    new ProcessBuilder("usbip", "--tcp-port", args[0], "attach", "-r", "127.0.0.1", "-b", "1-1")
                            .inheritIO()
                            .start()
                            .waitFor();
                }
            }
        }
    }

    void obey(String line) {
        switch (line) {
            case "tap classic" -> nfc.tap(SimulatedCard.of("classic1k"));
            case "tap mirror" -> nfc.tap(SimulatedCard.iso14443a(new MirrorApplet()));
            case "lift" -> nfc.lift();
            case "insert mirror" -> contact.insert(0, SimulatedContactCard.of(MirrorApplet.T0_ATR, new MirrorApplet()));
            case "insert acos3" -> contact.insert(0, SimulatedContactCard.acos3());
            case "remove" -> contact.remove(0);
            case "unplug" -> bus.unplug(nfc);
            case "plug" -> bus.plug(nfc);
            case "later tap classic", "later lift", "later unplug" ->
                later.execute(() -> obey(line.substring("later ".length())));
            default -> throw new IllegalArgumentException(line);
        }
    }
}
