package org.ccid4j.tag;

import static org.ccid4j.tag.NdefTags.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.SimulatedCard;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NdefFormatTest {
    @ParameterizedTest
    @CsvSource({"acr122u,classic1k,16", "acr1222l,classic4k,40", "acr1552u,classic4k,40", "pcsc,classic1k,16"})
    void classic_getsTheLayoutOfAn1305(String model, String kind, int sectors) throws Exception {
        SimulatedCard expected = SimulatedCard.of(kind);
        NdefTags.formatClassic(expected, sectors);
        try (Bench bench = new Bench(model, kind)) {
            NdefTag ndef = bench.tag().ndef();
            assertEquals(1, ndef.formatWarnings().size());
            assertRefused(bench, "replaces key A", ndef::format);
            ndef.formatIrreversibly();
            assertEquals(expected.memory(), bench.card.memory());
            assertEquals(List.of(), ndef.formatWarnings());
        }
    }

    @Test
    void classic_needsEveryKeyFirst_andKeepsKeyB() throws Exception {
        try (Bench bench = new Bench("acr122u", "classic1k")) {
            bench.card.setBlocks(59, Bytes.hex("FFFFFFFFFFFF FF0780 69 2122232425B6"));
            bench.card.setBlocks(62, Bench.pattern(16).concat(Bytes.hex("FFFFFFFFFFFF 7F0788 69 1112131415B6")));
            ClassicTag tag = bench.tag();
            assertRefused(bench, "sector 15", tag.ndef()::formatIrreversibly);
            tag.setKeys(List.of(Bytes.hex("1112131415B6")));
            assertRefused(bench, "other data", tag.ndef()::format);
            tag.ndef().formatIrreversibly();
            assertEquals(Bytes.hex("D3F7D3F7D3F7 7F0788 40 2122232425B6"), bench.card.block(59));
            assertEquals(Bytes.hex("D3F7D3F7D3F7 7F0788 40 1112131415B6"), bench.card.block(63));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u, ultralight, E1100600 0300FE",
        "pcsc, ultralight, E1100600 0300FE",
        "acr1552u, ultralight-c, E1101200 0103A01044 0300FE",
        "acr1222l, ntag213, E1101200 0103A00C34 0300FE"
    })
    void type2_setsItsOneTimeBitsOnlyWhenTold(String model, String kind, String layout) throws Exception {
        try (Bench bench = new Bench(model, kind)) {
            bench.card.setBlocks(3, Bytes.of(new byte[12]));
            NdefTag ndef = bench.tag().ndef();
            assertRefused(bench, "one-time bits", ndef::format);
            ndef.formatIrreversibly();
            assertTrue(bench.card.memory().slice(12).startsWith(Bytes.hex(layout)));
        }
    }

    @ParameterizedTest
    @CsvSource({"3, 00000001, rules it out", "2, 00480800, locked"})
    void type2_thatCannotTakeAContainer_isLeftAlone(int page, String content, String reason) throws Exception {
        try (Bench bench = new Bench("acr122u", "ultralight")) {
            bench.card.setBlocks(page, Bytes.hex(content));
            assertRefused(bench, reason, bench.tag().ndef()::formatIrreversibly);
        }
    }

    @Test
    void type2_withOtherDataBehindItsContainer_isNotEmpty() throws Exception {
        try (Bench bench = new Bench("acr122u", "ntag215")) {
            bench.card.setBlocks(4, Bytes.hex("48656C6C 6F210000"));
            NdefTag ndef = bench.tag().ndef();
            assertRefused(bench, "not formatted", () -> ndef.write(NdefTags.LINK_MESSAGE));
            assertEquals(List.of("gives up the other data on the tag"), ndef.formatWarnings());
            ndef.formatIrreversibly();
            assertTrue(bench.card.memory().slice(12).startsWith(Bytes.hex("E1103E00 0300FE")));
        }
    }

    @Test
    void type5_isFormattedWithoutAskingOnlyIfBlank() throws Exception {
        try (Bench bench = new Bench("acr1552u", "icode-slix")) {
            NdefTag ndef = bench.tag().ndef();
            bench.card.setBlocks(27, Bytes.hex("00000001"));
            assertRefused(bench, "other data", ndef::format);
            bench.card.setBlocks(27, Bytes.hex("00000000"));
            ndef.format();
            assertTrue(bench.card.memory().startsWith(Bytes.hex("E1400D00 0300FE")));
        }
    }
}
