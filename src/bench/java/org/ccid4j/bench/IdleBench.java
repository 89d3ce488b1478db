package org.ccid4j.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;

/** What waiting for a tap costs: CCID commands at the reader, and times that the kernel woke a thread of the driver. */
final class IdleBench {
    private static final int SETTLE_SECONDS = 5;
    private static final int SECONDS = 20;

    /** The JVM's own threads, which wake about 20 times a second in any program. */
    private static final Pattern HOUSEKEEPING =
            Pattern.compile("VM .*|C[12] Compiler.*|Monitor Deflati|Service Thread|Sweeper thread|Common-Cleaner");

    private IdleBench() {}

    static void run(Peer ours, Peer pcscd) throws Exception {
        System.out.println("Waiting " + SECONDS + " s for a tap");
        try (AttachedReader reader = AttachedReader.acr122u()) {
            SimulatedReader device = reader.device();
            waitIn(ours, "await-tap", "ccid4j, waitForCardPresent", device);
            waitIn(ours, "await-change", "ccid4j, waitForChange", device);
            waitIn(pcscd, "await-tap", "pcscd, without its client", device);
            Process watch = new ProcessBuilder("ccid", "--reader", "ACR122U", "watch").start();
            try {
                watch.inputReader().readLine();
                observe("ccid watch", watch.pid(), device);
            } finally {
                watch.destroy();
                watch.waitFor();
            }
        }
    }

    private static void waitIn(Peer peer, String order, String label, SimulatedReader device) throws Exception {
        peer.take("ACR122U");
        peer.tell(order);
        observe(label, peer.driverPid(), device);
        device.tap(SimulatedCard.of("classic1k"));
        peer.answer();
        device.lift();
        peer.release();
    }

    private static void observe(String label, long pid, SimulatedReader device) throws Exception {
        TimeUnit.SECONDS.sleep(SETTLE_SECONDS);
        device.clearLog();
        Map<String, Long> before = wakeUps(pid);
        TimeUnit.SECONDS.sleep(SECONDS);
        Map<String, Long> woken = wakeUps(pid);
        woken.replaceAll((thread, count) -> count - before.getOrDefault(thread, 0L));
        woken.values().removeIf(count -> count == 0);
        long total = woken.values().stream().mapToLong(Long::longValue).sum();
        System.out.printf(
                "  %-27s %d commands, %.2f wake-ups a second %s%n",
                label, device.commandCount(), (double) total / SECONDS, woken);
    }

    private static Map<String, Long> wakeUps(long pid) throws IOException {
        Map<String, Long> byThread = new TreeMap<>();
        try (Stream<Path> threads = Files.list(Path.of("/proc/" + pid + "/task"))) {
            for (Path thread : threads.toList()) {
                Properties status = new Properties();
                try (BufferedReader text = Files.newBufferedReader(thread.resolve("status"))) {
                    status.load(text);
                }
                String name = status.getProperty("Name");
                if (!HOUSEKEEPING.matcher(name).matches()) {
                    byThread.merge(name, Long.valueOf(status.getProperty("voluntary_ctxt_switches")), Long::sum);
                }
            }
        }
        return byThread;
    }
}
