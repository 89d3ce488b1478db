package org.ccid4j.qa;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BenchTest {
    private final SimulatedReader simulated = SimulatedReader.of("short-apdu:t1");
    private final Readers readers = Readers.of(Simulator.of(simulated));
    private Slot slot;

    @BeforeEach
    void open() throws Exception {
        slot = readers.open().slot();
        slot.connect();
        simulated.clearLog();
    }

    @AfterEach
    void close() {
        readers.close();
    }

    @Test
    void count_leavesOutTheWarmUp() throws Exception {
        BenchReport report = Bench.apdu(Bytes.hex("00B0000001")).withWarmUp(5).run(slot, 20);
        assertEquals(20, report.count());
        assertEquals(
                25,
                simulated.commands().stream()
                        .filter(command -> command.type() == 0x6F)
                        .count());
        assertEquals(Map.of(), report.errors());
    }

    @Test
    void duration_runsUntilItHasPassed() throws Exception {
        BenchReport report = Bench.slotStatus().run(slot, Duration.ofMillis(10));
        assertEquals(simulated.commandCount(), report.count());
        assertTrue(report.elapsed().toMillis() >= 10);
    }

    @Test
    void errors_areCountedByKind_andDelaysShowInTheTimes() throws Exception {
        simulated.inject(Fault.delay(Duration.ofMillis(15)).at(2));
        simulated.inject(Fault.hardwareError().at(3));
        BenchReport report = Bench.slotStatus().run(slot, 10);
        assertEquals(10, report.count());
        assertEquals(Map.of("error FB", 1L), report.errors());
        assertTrue(report.percentile(100).orElseThrow().toMillis() >= 15);
        assertEquals(Optional.empty(), report.error());
    }

    @Test
    void tenErrorsInARow_endTheRun() throws Exception {
        BenchReport report = Bench.escape(Bytes.of(1)).run(slot, Duration.ofDays(1));
        assertEquals(Map.of("error 00", 10L), report.errors());
        assertEquals(Optional.empty(), report.percentile(50));
        assertTrue(report.error().isPresent());
    }

    @Test
    void lostCard_endsTheRun() throws Exception {
        simulated.inject(Fault.cardRemoval().onlyFor(0x6F).at(4));
        BenchReport report = Bench.apdu(Bytes.hex("00B0000001")).run(slot, 100);
        assertEquals(4, report.count());
        assertInstanceOf(CardRemovedException.class, report.error().orElseThrow());
    }

    @Test
    void histogram_isWithinOnePercentOfSorting() {
        Random random = new Random(6);
        long[] values = random.longs(1000)
                .map(bits -> bits >>> (18 + random.nextInt(46)))
                .sorted()
                .toArray();
        Histogram histogram = new Histogram();
        Arrays.stream(values).forEach(histogram::add);
        assertEquals(values[0], histogram.percentile(0));
        assertEquals(values[999], histogram.percentile(100));
        for (int permille = 1; permille < 1000; permille++) {
            long exact = values[permille - 1];
            long given = histogram.percentile(permille / 10.0);
            assertTrue(given >= exact && given <= exact * 1.01, permille + ": " + given + " for " + exact);
        }
    }
}
