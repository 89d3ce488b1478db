package org.ccid4j.tag;

import static org.ccid4j.tag.NdefTags.message;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.HashSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.TextRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The tag leaves after each command of a write, or before it can answer that command. */
class NdefTearingTest {
    private interface Change {
        void apply(NdefTag ndef) throws ReaderException;
    }

    @ParameterizedTest
    @MethodSource("org.ccid4j.tag.NdefTags#pairs")
    void write_leavesOldEmptyOrNew(String pair) throws Exception {
        assertSafe(pair, 30, pair.endsWith("topaz") ? 12 : 56);
    }

    /** Between the two forms of a TLV's length, and to a length of two bytes. */
    @ParameterizedTest
    @CsvSource({
        "acr122u:ntag215, 254, 255",
        "acr1222l:classic1k, 256, 254",
        "acr1552u:topaz512, 300, 120",
        "acr1552u:iso15693, 300, 20",
        "acr122u:felica, 20, 300",
        "pcsc:type4, 300, 520"
    })
    void longWrite_leavesOldEmptyOrNew(String pair, int oldLength, int newLength) throws Exception {
        assertSafe(pair, oldLength, newLength);
    }

    @ParameterizedTest
    @CsvSource({"acr122u,ultralight-c", "acr1552u,icode-slix", "acr1222l,classic-mini"})
    void format_thatIsCutShort_canBeRepeated(String model, String kind) throws Exception {
        try (Bench bench = new Bench(model, kind)) {
            Bytes blank = bench.card.memory();
            bench.tag().ndef().formatIrreversibly();
            Bytes formatted = bench.card.memory();
            tearEverywhere(bench, blank, NdefTag::formatIrreversibly, ndef -> {
                assertEquals(NdefMessage.EMPTY, ndef.read().orElse(NdefMessage.EMPTY));
                ndef.formatIrreversibly();
                assertEquals(formatted, bench.card.memory());
            });
        }
    }

    private static void assertSafe(String pair, int oldLength, int newLength) throws Exception {
        NdefMessage old = NdefMessage.of(TextRecord.of("o".repeat(oldLength - (oldLength > 259 ? 10 : 7))));
        NdefMessage fresh = message(newLength);
        try (Bench bench = NdefTags.formatted(pair)) {
            bench.tag().ndef().write(old);
            Set<NdefMessage> seen = new HashSet<>();
            tearEverywhere(
                    bench,
                    bench.card.memory(),
                    ndef -> ndef.write(fresh),
                    ndef -> seen.add(ndef.read().orElseThrow()));
            assertEquals(Set.of(old, NdefMessage.EMPTY, fresh), seen);
        }
    }

    private static void tearEverywhere(Bench bench, Bytes memory, Change change, Change check) throws Exception {
        bench.card.setBlocks(0, memory);
        NdefTag whole = retap(bench);
        long start = bench.card.commandCount();
        change.apply(whole);
        long commands = bench.card.commandCount() - start;
        for (int command = 1; command <= commands; command++) {
            for (boolean runs : new boolean[] {false, true}) {
                bench.card.setBlocks(0, memory);
                NdefTag ndef = retap(bench);
                if (runs) {
                    bench.card.leaveDuring(command);
                } else {
                    bench.card.leaveAfter(command - 1);
                }
                assertThrows(CardRemovedException.class, () -> change.apply(ndef), command + " of " + commands);
                check.apply(retap(bench));
            }
        }
    }

    private static NdefTag retap(Bench bench) throws ReaderException {
        bench.simulated.lift();
        bench.simulated.tap(bench.card);
        return bench.tag().ndef();
    }
}
