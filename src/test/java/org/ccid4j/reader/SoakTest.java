package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Eight threads share four readers while every fault strikes. {@code -Dccid4j.soak=1000000} gives the long form. */
class SoakTest {
    private static final int EXCHANGES = Integer.getInteger("ccid4j.soak", 16_000);
    private static final long SEED = Long.getLong("ccid4j.seed", 1);
    private static final int THREADS = 8;
    private static final long MEGABYTE = 1 << 20;

    private final SoakLedger ledger = new SoakLedger(EXCHANGES);
    private final Simulator bus = Simulator.of();
    private final List<SoakStation> stations = Stream.of("acr122u", "acr1222l", "acr1552u", "tpdu")
            .map(model -> new SoakStation(model, bus, ledger))
            .toList();

    private record Footprint(long heap, long direct, long threads) {}

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void everyCall_getsItsOwnAnswerOrATypedError_andNothingGrows() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(THREADS);
        try (Readers readers = Readers.of(bus)) {
            for (SoakStation station : stations) {
                station.watch(readers);
            }
            run(pool, 0, EXCHANGES / 4);
            Footprint early = footprint();
            run(pool, EXCHANGES / 4, EXCHANGES);
            Footprint late = footprint();
            System.out.println(
                    "Soak, seed " + SEED + ": " + ledger + "\n  after a quarter: " + early + "\n  at the end: " + late);

            ledger.assertSound();
            assertTrue(late.heap() - early.heap() < 2 * MEGABYTE, early + " grew to " + late);
            assertEquals(early.direct(), late.direct());
            assertTrue(late.threads() <= early.threads(), early + " grew to " + late);
        } finally {
            pool.shutdownNow();
        }
    }

    private void run(ExecutorService pool, int from, int to) throws Exception {
        List<Future<?>> workers = new ArrayList<>();
        for (int thread = 0; thread < THREADS; thread++) {
            int first = from + thread;
            SoakStation station = stations.get(thread % stations.size());
            SplittableRandom random = new SplittableRandom(SEED * EXCHANGES + first);
            workers.add(pool.submit(() -> {
                for (int id = first; id < to; id += THREADS) {
                    station.exchange(id, random);
                }
                return null;
            }));
        }
        for (Future<?> worker : workers) {
            ledger.awaitWhileThereIsProgress(worker);
        }
        for (SoakStation station : stations) {
            station.settle();
        }
    }

    private static Footprint footprint() {
        // The serial collector leaves some garbage in place, except on every fourth run.
        for (int i = 0; i < 4; i++) {
            System.gc();
        }
        long direct = ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
        long threads = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("ccid4j"))
                .count();
        return new Footprint(
                ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), direct, threads);
    }
}
