package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.sim.SimulatedCard;
import org.junit.jupiter.api.Test;

class TagSwapTest {
    @OnEveryReader
    void oldTag_neverWritesToTheNext(String model) throws Exception {
        for (String kind : List.of("classic1k", "ntag215")) {
            try (Bench bench = new Bench(model, kind)) {
                BlockTag old = bench.tag();
                old.read(4);
                SimulatedCard next = bench.card.withUid(pattern(old.uid().length()));
                Bytes before = next.memory();
                bench.simulated.tap(next);
                assertThrows(CardRemovedException.class, () -> old.write(4, pattern(16)));
                assertTrue(old.awaitRemoval(Duration.ofSeconds(5)));
                assertEquals(next.uid(), bench.identify().uid());
                assertThrows(CardRemovedException.class, () -> old.write(4, pattern(16)));
                assertEquals(before, next.memory());
            }
        }
    }

    /** The reader has announced nothing, but waking the tag after a wrong key finds another UID. */
    @OnEveryReader
    void swap_thatTheReaderHasNotNoticed_endsTheTag(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicTag tag = bench.tag();
            bench.rewrite(
                    Bench.XFR_BLOCK,
                    (command, reply) ->
                            Bytes.hex(reply.toString().replace(tag.uid().toString(), "11223344")));
            tag.setKeys(List.of(pattern(6)));
            assertThrows(CardRemovedException.class, () -> tag.write(4, pattern(16)));
            bench.simulated.clearFaults();
            assertThrows(CardRemovedException.class, () -> tag.write(4, pattern(16)));
            assertEquals(0, bench.sent("FFD6"));
        }
    }

    @Test
    void session_thatSelectsAnotherTag_writesNothing() throws Exception {
        try (Bench bench = new Bench("acr1552u", "ntag215")) {
            UltralightTag tag = bench.tag();
            tag.authenticate(Bytes.hex("FFFFFFFF"));
            Bytes before = bench.card.memory();
            String ours = tag.uid().slice(3).toString();
            bench.rewrite(
                    Bench.XFR_BLOCK,
                    (command, reply) -> Bytes.hex(reply.toString().replace(ours, "11223344")));
            assertThrows(CardRemovedException.class, () -> tag.write(4, pattern(4)));
            assertEquals(before, bench.card.memory());
        }
    }

    @OnEveryModel
    void write_whoseTagLeavesBeforeItAnswers_saysThatTheOutcomeIsUnknown(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicTag tag = bench.tag();
            tag.authenticate(1, KeyType.A, ClassicTagTest.TRANSPORT);
            bench.card.leaveDuring(1);
            Bench.assertSays("unknown", assertThrows(CardRemovedException.class, () -> tag.write(4, pattern(16))));
            assertEquals(1, bench.sent("FFD6"));
        }
    }
}
