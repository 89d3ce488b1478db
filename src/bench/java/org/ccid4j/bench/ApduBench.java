package org.ccid4j.bench;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A 7-byte APDU on QEMU's reader with the echo card. */
final class ApduBench {
    private static final String READER = "Gemalto|QEMU";
    private static final int WARM_UP_ROUNDS = 5;
    private static final int ROUNDS = 25;
    private static final int LEAD_IN = 1000;
    private static final int BATCHES = 15;
    private static final int BATCH = 150;

    private ApduBench() {}

    static void run(Peer ours, Peer pcscd) throws Exception {
        try (Peer inC = new Peer("C loop", List.of("echo-loop"));
                Peer inJava = new Peer("usb4java loop", Peer.java(Usb4javaLoop.class.getName()))) {
            Map<Peer, Samples> micros = new LinkedHashMap<>();
            for (Peer peer : List.of(inJava, inC, ours, pcscd)) {
                micros.put(peer, new Samples());
                for (int round = 0; round < WARM_UP_ROUNDS; round++) {
                    turn(peer, new Samples());
                }
            }
            for (int round = 0; round < ROUNDS; round++) {
                for (Peer peer : micros.keySet()) {
                    turn(peer, micros.get(peer));
                }
            }
            System.out.println("A 7-byte APDU, and its multiple of the C loop");
            micros.forEach((peer, its) ->
                    System.out.printf("  %-24s %6.0f us  %s%n", peer, its.median(), its.ratioTo(micros.get(inC))));
            System.out.println(
                    "  pcscd's multiple of ccid4j: " + micros.get(pcscd).ratioTo(micros.get(ours)));
            System.out.println("The same by the first decile");
            double base = micros.get(inC).firstDecile();
            micros.forEach((peer, its) ->
                    System.out.printf("  %-24s %6.0f us  %.2f%n", peer, its.firstDecile(), its.firstDecile() / base));
        }
    }

    private static void turn(Peer peer, Samples micros) throws Exception {
        micros.startRound();
        peer.take(READER);
        peer.ask("echo " + LEAD_IN + " 2");
        peer.awaitQuiet();
        for (int batch = 0; batch < BATCHES; batch++) {
            micros.add(peer.ask("echo " + BATCH + " 2") / 1e3 / BATCH);
        }
        peer.release();
        peer.awaitQuiet();
    }
}
