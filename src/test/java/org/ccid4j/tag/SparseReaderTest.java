package org.ccid4j.tag;

import static org.ccid4j.tag.Bench.assertSays;
import static org.ccid4j.tag.Bench.pattern;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.tag.SparseReader.Refusal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The plain jobs on readers that turn down a probe or a short cut, in each way that a reader can. */
class SparseReaderTest {
    private static final String THRU = "FF000000..D442";
    private static final String PN532 = "FF000000";
    private static final String SESSION = "FFC2";

    @ParameterizedTest
    @CsvSource({
        "acr122u:ntag215, 135, " + PN532,
        "acr122u:ntag213, 45, " + THRU,
        "acr122u:ntag215, 135, FF000000..D4423[AC]|FF000000..D44A",
        "acr1222l:ultralight, 16, " + PN532,
        "acr1222l:ultralight-c, 48, " + PN532,
        "acr1552u:ntag216, 231, " + SESSION + "|FFCA0002",
        "acr1552u:ntag215, 135, FFC20002",
        "acr1552u:ntag215, 135, FFC20001",
        "acr1552u:ntag215, 135, FFC20001..5F4604........95..3",
        "acr1552u:ultralight-c, 48, " + SESSION
    })
    void pages_areReadWrittenDumpedAndRestored(String spec, int pages, String lacking) throws Exception {
        for (Refusal refusal : Refusal.values()) {
            try (Bench bench = bench(spec, lacking, refusal)) {
                UltralightTag tag = bench.tag();
                assertEquals(bench.card.block(5), tag.read(5));
                assertEquals(pages, tag.blockCount());
                tag.activationData();
                int last = 3 + tag.userPageCount();
                tag.write(last, pattern(4));
                assertEquals(pattern(4), bench.card.block(last));
                Bytes before = bench.card.memory();
                UltralightImage image = tag.dump();
                assertEquals(Optional.of(before.slice(0, 4 * last + 4)), image.bytes(0, 0, 4 * last + 4));
                tag.ndef().formatIrreversibly();
                assertNdefWorks(bench);
                bench.<UltralightTag>tag().restore(image, Bench.QUIET);
                assertEquals(before.slice(16), bench.card.memory().slice(16));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:classic1k, " + PN532,
        "acr1222l:classic1k, " + PN532 + "|FFB0....30",
        "acr1552u:classic1k, " + SESSION + "|FFCA0002|FFB0....[34]0"
    })
    void classic_isFormattedAndDumped(String spec, String lacking) throws Exception {
        for (Refusal refusal : Refusal.values()) {
            try (Bench bench = bench(spec, lacking, refusal)) {
                bench.identify().ndef().formatIrreversibly();
                assertNdefWorks(bench);
                ClassicTag tag = bench.tag();
                tag.activationData();
                assertEquals(Optional.of(bench.card.memory()), tag.dump().bytes(0, 0, 1024));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"acr122u:classic1k, FFB00007", "acr1552u:classic1k, FFB080"})
    void classic_whoseTrailerCannotBeRead_stillTakesData(String spec, String lacking) throws Exception {
        for (Refusal refusal : Refusal.values()) {
            try (Bench bench = bench(spec, lacking, refusal)) {
                ClassicTag tag = bench.tag();
                tag.write(4, pattern(16));
                tag.storeValue(5, 7);
                assertEquals(7, tag.readValue(5));
                assertEquals(Optional.of(pattern(16)), tag.dump().block(4));
                Bytes trailer = bench.card.block(7);
                assertSays(
                        "key A fits", assertThrows(TagRefusedException.class, () -> tag.writeIrreversibly(7, trailer)));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:type4, FFCA01",
        "acr122u:felica, FF000000..D440010600|0600",
        "acr1552u:felica, FF000000..0600|FFCA80",
        "acr122u:topaz, FF00000004D4400100|00$",
        "acr1552u:icode-slix, E0000018|FFFB0000..2[3BC]"
    })
    void ndef_needsNoProbe(String spec, String lacking) throws Exception {
        for (Refusal refusal : Refusal.values()) {
            try (Bench bench = bench(spec, lacking, refusal)) {
                bench.identify().activationData();
                bench.identify().ndef().formatIrreversibly();
                assertNdefWorks(bench);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Refusal.class)
    void desfire_isKnownByItsAtrAlone(Refusal refusal) throws Exception {
        try (Bench bench = bench("acr122u:desfire", "FFCA01", refusal)) {
            assertEquals(TagType.DESFIRE, bench.identify().type());
        }
    }

    @ParameterizedTest
    @EnumSource(Refusal.class)
    void password_goesByDataExchange_ifThatIsAllThereIs(Refusal refusal) throws Exception {
        try (Bench bench = bench("acr122u:ntag213", THRU, refusal)) {
            UltralightTag tag = bench.tag();
            assertEquals(Bytes.of(0, 0), tag.authenticate(Bytes.hex("FFFFFFFF")));
            assertEquals(1, bench.sent("FF00000008D440011B"));
        }
    }

    @ParameterizedTest
    @CsvSource({"acr122u:ntag213, " + PN532, "acr1552u:ntag213, " + SESSION})
    void password_thatNeverReachedTheTag_namesTheReader(String spec, String lacking) throws Exception {
        for (Refusal refusal : Refusal.values()) {
            try (Bench bench = bench(spec, lacking, refusal)) {
                UltralightTag tag = bench.tag();
                assertSays(
                        "the cause is the reader",
                        assertThrows(TagRefusedException.class, () -> tag.authenticate(Bytes.hex("FFFFFFFF"))));
            }
        }
    }

    @Test
    void smallChip_thatIsNamedUltralightC_keepsItsConfigurationFromDataWrites() throws Exception {
        try (Bench bench = bench("acr1552u:ultralight-ev1", SESSION, Refusal.UNSUPPORTED)) {
            bench.announce("3B8F8001804F0CA00000030603003A0000000051");
            assertTrue(bench.<UltralightTag>tag().specialRole(16).isPresent());
        }
    }

    private static void assertNdefWorks(Bench bench) throws ReaderException {
        NdefMessage message = NdefTags.message(40);
        bench.identify().ndef().write(message);
        assertEquals(Optional.of(message), bench.identify().ndef().read());
    }

    private static Bench bench(String spec, String lacking, Refusal refusal) throws ReaderException {
        return new Bench(SimulatedReader.of(spec), device -> new SparseReader(device, lacking, refusal));
    }
}
