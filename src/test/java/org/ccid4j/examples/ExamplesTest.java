package org.ccid4j.examples;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;

class ExamplesTest {
    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

    @Test
    void doorReader_outlivesUnplugging() throws Exception {
        SimulatedReader device = SimulatedReader.acr122u();
        Simulator bus = Simulator.of(device);
        PrintStream log = new PrintStream(OutputStream.nullOutputStream()) {
            @Override
            public void println(String line) {
                lines.add(line);
            }
        };
        try (Readers readers = Readers.of(bus)) {
            readers.watch(new DoorReader(Set.of(Bytes.hex("01020304")), log));
            assertTrue(lines.take().startsWith("Ready"));
            bus.unplug(device);
            awaitLine("Waiting for");
            bus.plug(device);
            awaitLine("Ready");
            device.tap(SimulatedCard.of("classic1k").withUid(Bytes.hex("01020304")));
            assertEquals("Open for 01020304", lines.take());
            device.tap(SimulatedCard.of("classic1k").withUid(Bytes.hex("05060708")));
            assertEquals("Closed for 05060708", lines.take());
            assertEquals(List.of(Duration.ofMillis(100), Duration.ofMillis(600)), device.beeps());
        }
    }

    @Test
    void kiosk_greetsAndInvitesAgain() throws Exception {
        SimulatedReader device = SimulatedReader.of("acr1222l:classic1k");
        try (Readers readers = Readers.of(Simulator.of(device))) {
            Reader reader = readers.open();
            Card card = reader.slot().connect();
            Kiosk kiosk = new Kiosk();
            kiosk.readerAttached(reader);
            kiosk.cardArrived(card);
            assertEquals(List.of("Welcome", "A0D98978"), screen(device));
            kiosk.cardRemoved(card);
            assertEquals(List.of("Tap your card", ""), screen(device));
        }
    }

    @Test
    void ndefWriter_putsTheUriOnTheTag() throws Exception {
        SimulatedReader device = SimulatedReader.of("acr1552u:ntag215");
        try (Readers readers = Readers.of(Simulator.of(device))) {
            NdefWriter.write(readers, "https://a.b");
        }
        assertEquals(
                Bytes.hex("03 08 D1 01 04 55 04 612E62 FE"),
                device.card().orElseThrow().memory().slice(16, 27));
    }

    private void awaitLine(String start) throws InterruptedException {
        String line = lines.take();
        while (!line.startsWith(start)) {
            line = lines.take();
        }
    }

    private static List<String> screen(SimulatedReader device) {
        return device.screen().orElseThrow().lines().stream().map(String::strip).toList();
    }
}
