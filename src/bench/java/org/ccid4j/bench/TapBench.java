package org.ccid4j.bench;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;

/** From a tap to Get UID reaching the ACR122U. Both moments are taken in this process, which plays the reader. */
final class TapBench {
    private static final String READER = "ACR122U";
    private static final int XFR_BLOCK = 0x6F;
    private static final Duration WARM_UP = Duration.ofMinutes(1);
    private static final int ROUNDS = 3;
    private static final int TAPS = 15;

    /** Long enough for both drivers to go back to sleep. A random part keeps the taps out of step with any timer. */
    private static final int PAUSE_MILLIS = 200;

    private final SimulatedReader device;
    private final Random random = new Random(1);
    private final Queue<Arrival> arrivals = new ConcurrentLinkedQueue<>();

    /** A command, at the moment that it reached the reader. */
    private record Arrival(int type, long nanos) {}

    private record Result(Samples millis, LongSummaryStatistics commands, Map<String, Samples> steps) {
        Result() {
            this(new Samples(), new LongSummaryStatistics(), new TreeMap<>());
        }

        void add(long tapped, List<Arrival> arrivals) {
            for (int step = 0; step < arrivals.size(); step++) {
                Arrival arrival = arrivals.get(step);
                double elapsed = (arrival.nanos - tapped) / 1e6;
                String name = (step + 1) + ". " + CommandType.of(arrival.type).orElseThrow();
                steps.computeIfAbsent(name, key -> new Samples()).add(elapsed);
                if (arrival.type == XFR_BLOCK) {
                    millis.add(elapsed);
                    commands.accept(step + 1);
                    return;
                }
            }
            throw new IllegalStateException("Get UID did not come");
        }
    }

    private TapBench(SimulatedReader device) {
        this.device = device;
        device.inject(Fault.rewrite((command, reply) -> {
            arrivals.add(new Arrival(command.get(0), System.nanoTime()));
            return reply;
        }));
    }

    static void run(Peer ours, Peer pcscd) throws Exception {
        try (AttachedReader reader = AttachedReader.acr122u();
                Peer withAcsDriver = new PcscdPeer("acsccid")) {
            TapBench bench = new TapBench(reader.device());
            List<Peer> peers = List.of(ours, pcscd, withAcsDriver);
            bench.compare("cold", peers);
            for (Peer peer : peers) {
                bench.warmUp(peer);
            }
            bench.compare("warm", peers);
        }
    }

    private void compare(String when, List<Peer> peers) throws Exception {
        Map<Peer, Result> results = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (Peer peer : peers) {
                turn(peer, results.computeIfAbsent(peer, key -> new Result()));
            }
        }
        System.out.println("From a tap to Get UID, and the CCID commands up to and with it: " + when);
        Result own = results.get(peers.get(0));
        results.forEach((peer, its) -> {
            System.out.printf(
                    "  %-24s %6.1f ms  %d to %d commands%n",
                    peer, its.millis.median(), its.commands.getMin(), its.commands.getMax());
            its.steps.forEach((step, millis) -> {
                if (millis.count() > ROUNDS * TAPS / 2) {
                    System.out.printf("    %-22s %6.1f ms%n", step, millis.median());
                }
            });
            if (its != own) {
                System.out.println("    ccid4j's share of it: " + own.millis.ratioTo(its.millis));
            }
        });
    }

    private void warmUp(Peer peer) throws Exception {
        peer.take(READER);
        int taps = 0;
        for (long start = System.nanoTime(); System.nanoTime() - start < WARM_UP.toNanos(); taps++) {
            tap(peer, 0, new Result());
        }
        System.out.println("  " + peer + " warmed up with " + taps + " taps");
        peer.release();
    }

    private void turn(Peer peer, Result result) throws Exception {
        result.millis.startRound();
        peer.take(READER);
        peer.awaitQuiet();
        for (int i = 0; i < TAPS; i++) {
            tap(peer, PAUSE_MILLIS + random.nextInt(PAUSE_MILLIS), result);
        }
        peer.release();
    }

    private void tap(Peer peer, long pauseMillis, Result result) throws Exception {
        SimulatedCard card = SimulatedCard.of("classic1k");
        peer.tell("await-tap");
        Thread.sleep(pauseMillis);
        arrivals.clear();
        device.clearLog();
        long tapped = System.nanoTime();
        device.tap(card);
        peer.answer();
        List<Arrival> seen = List.copyOf(arrivals);
        if (seen.stream().filter(arrival -> arrival.type == XFR_BLOCK).count() > 1) {
            throw new IllegalStateException(peer + " sent another APDU than Get UID");
        }
        result.add(tapped, seen);
        device.lift();
        peer.ask("await-lift");
    }
}
