package org.ccid4j.qa.replay;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.file.Path;
import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.RawChannel;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.trace.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A card that leaves just as a command is sent has its notification recorded before that command. */
class CrossingTest {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final Bytes SLOT_IS_EMPTY = Bytes.hex("5002");
    private static final Bytes GET_UID = Bytes.hex("FFCA000000");

    @Test
    void notification_waitsForTheCommandThatItCrossed(@TempDir Path folder) throws Exception {
        Path trace = folder.resolve("t.pcap");
        SimulatedReader simulated = SimulatedReader.of("acr122u:classic1k");
        try (Readers readers = Readers.of(Trace.record(Simulator.of(simulated), trace))) {
            Slot slot = readers.open().slot();
            slot.awaitCard(WAIT);
            try (RawChannel raw = slot.openRawChannel()) {
                simulated.lift();
                while (!raw.awaitNotification(WAIT).orElseThrow().equals(SLOT_IS_EMPTY)) {
                    // The arrival may come first.
                }
                raw.write(CcidCommand.xfrBlock(GET_UID).encode(0, 9), WAIT);
                raw.read(WAIT);
            }
            assertFalse(slot.isCardPresent());
        }

        try (Readers readers = Readers.of(Replay.of(trace))) {
            Card card = readers.open().awaitCard(WAIT);
            assertFalse(card.awaitRemoval(Duration.ofMillis(100)));
            assertThrows(CardRemovedException.class, () -> card.transmit(GET_UID));
            assertFalse(card.slot().isCardPresent());
        }
    }
}
