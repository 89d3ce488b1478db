package org.ccid4j.bench;

import java.util.LinkedHashMap;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;

/** Echoes of 6 kB and 60 kB through a reader at extended APDU level, which chains them in both directions. */
final class ExtendedBench {
    private static final String USB_ID = "04E6:5810";
    private static final int SMALL = 6_000;
    private static final int LARGE = 60_000;
    private static final int WARM_UP_ROUNDS = 2;
    private static final int ROUNDS = 3;
    private static final int ECHOES = 3;

    /** The header, an extended Lc and an extended Le. */
    private static final int COMMAND_OVERHEAD = 9;

    private static final int STATUS_WORD = 2;

    private record Result(Samples millis, LongSummaryStatistics commands) {}

    private ExtendedBench() {}

    static void run(Peer ours, Peer pcscd) throws Exception {
        Map<Peer, Map<Integer, Result>> results = new LinkedHashMap<>();
        try (AttachedReader reader = AttachedReader.of("extended-apdu:t1", USB_ID);
                Readers readers = Readers.usb()) {
            for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
                if (round == 0) {
                    results.clear();
                }
                turn(ours, reader.device(), results, SMALL, LARGE);
                // SunPCSC has room for a response of 8 kB.
                turn(pcscd, reader.device(), results, SMALL);
            }
            long piece = readers.select(USB_ID).slots().get(0).descriptor().maxMessageLength() - CcidReply.HEADER_SIZE;
            System.out.println("Extended APDUs, in messages of " + piece + " data bytes");
            results.forEach((peer, bySize) -> print(peer, bySize, piece));
            Map<Integer, Result> own = results.get(ours);
            System.out.println("  ccid4j, the larger's multiple of the smaller: "
                    + own.get(LARGE).millis.ratioTo(own.get(SMALL).millis));
        }
    }

    private static void turn(Peer peer, SimulatedReader device, Map<Peer, Map<Integer, Result>> results, int... sizes)
            throws Exception {
        Map<Integer, Result> bySize = results.computeIfAbsent(peer, key -> new TreeMap<>());
        peer.take("Identive|ccid4j");
        for (int size : sizes) {
            Result result = bySize.computeIfAbsent(size, key -> new Result(new Samples(), new LongSummaryStatistics()));
            result.millis.startRound();
            for (int i = 0; i < ECHOES; i++) {
                device.clearLog();
                result.millis.add(peer.ask("echo 1 " + size) / 1e6);
                result.commands.accept(device.commandCount());
            }
        }
        peer.release();
    }

    private static void print(Peer peer, Map<Integer, Result> bySize, long piece) {
        bySize.forEach((size, its) -> {
            // The reply to the last piece of the command carries the first piece of the response.
            long forced = pieces(size + COMMAND_OVERHEAD, piece) + pieces(size + STATUS_WORD, piece) - 1;
            System.out.printf(
                    "  %-24s %5d bytes %7.1f ms  at most %d commands, %d forced%n",
                    peer, size, its.millis.median(), its.commands.getMax(), forced);
        });
    }

    private static long pieces(int length, long piece) {
        return (length + piece - 1) / piece;
    }
}
