package org.ccid4j.bench;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;

/** From a tap to Get UID reaching the ACR122U. Both moments are taken in this process, which plays the reader. */
final class TapBench {
    private static final int XFR_BLOCK = 0x6F;
    private static final int WARM_UP = 30;
    private static final int ROUNDS = 3;
    private static final int TAPS = 15;

    /** Long enough for both drivers to go back to sleep. A random part keeps the taps out of step with any timer. */
    private static final int PAUSE_MILLIS = 200;

    private final SimulatedReader device;
    private final Random random = new Random(1);
    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();

    private record Arrival(long nanos, long commands) {}

    private record Result(Samples millis, LongSummaryStatistics commands) {
        Result() {
            this(new Samples(), new LongSummaryStatistics());
        }
    }

    private TapBench(SimulatedReader device) {
        this.device = device;
        device.inject(Fault.rewrite((getUid, reply) -> {
                    arrivals.add(new Arrival(System.nanoTime(), device.commandCount()));
                    return reply;
                })
                .onlyFor(XFR_BLOCK));
    }

    static void run(Peer ours, Peer pcscd) throws Exception {
        Map<Peer, Result> results = new LinkedHashMap<>();
        try (AttachedReader reader = AttachedReader.acr122u()) {
            TapBench bench = new TapBench(reader.device());
            for (Peer peer : List.of(ours, pcscd)) {
                results.put(peer, new Result());
                bench.turn(peer, WARM_UP, new Result());
            }
            for (int round = 0; round < ROUNDS; round++) {
                for (Peer peer : results.keySet()) {
                    bench.turn(peer, TAPS, results.get(peer));
                }
            }
        }
        System.out.println("From a tap to Get UID, and the CCID commands up to and with it");
        results.forEach((peer, its) -> System.out.printf(
                "  %-24s %6.1f ms  %d to %d commands%n",
                peer, its.millis.median(), its.commands.getMin(), its.commands.getMax()));
        System.out.println(
                "  ccid4j's share of pcscd's time: " + results.get(ours).millis.ratioTo(results.get(pcscd).millis));
    }

    private void turn(Peer peer, int taps, Result result) throws Exception {
        result.millis.startRound();
        peer.take("ACR122U");
        peer.awaitQuiet();
        for (int i = 0; i < taps; i++) {
            SimulatedCard card = SimulatedCard.of("classic1k");
            peer.tell("await-tap");
            Thread.sleep(PAUSE_MILLIS + random.nextInt(PAUSE_MILLIS));
            arrivals.clear();
            device.clearLog();
            long tapped = System.nanoTime();
            device.tap(card);
            peer.answer();
            Arrival getUid = arrivals.remove();
            if (!arrivals.isEmpty()) {
                throw new IllegalStateException(peer + " sent another APDU than Get UID");
            }
            result.millis.add((getUid.nanos - tapped) / 1e6);
            result.commands.accept(getUid.commands);
            device.lift();
            peer.ask("await-lift");
        }
        peer.release();
    }
}
