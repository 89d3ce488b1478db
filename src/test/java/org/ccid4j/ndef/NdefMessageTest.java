package org.ccid4j.ndef;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NdefMessageTest {
    @Test
    void uri_matchesTheAcr1552uManual() throws Exception {
        Bytes manual = Bytes.hex("D1 01 0B 55 02 61 63 73 2E 63 6F 6D 2E 68 6B");
        assertEquals(
                manual, NdefMessage.of(UriRecord.of("https://www.acs.com.hk")).encode());
        assertEquals("https://www.acs.com.hk", ((UriRecord) only(manual.toString())).uri());
    }

    @Test
    void smartPoster_matchesTheAcr1552uManual() throws Exception {
        Bytes manual = Bytes.hex("D1 02 0F 53 70 D1 01 0B 55 01 61 63 73 2E 63 6F 6D 2E 68 6B");
        assertEquals(
                manual,
                NdefMessage.of(SmartPosterRecord.of("http://www.acs.com.hk")).encode());
        SmartPosterRecord poster = (SmartPosterRecord) only(manual.toString());
        assertEquals("http://www.acs.com.hk", poster.uri());
        assertEquals(List.of(), poster.titles());
        assertEquals(Optional.empty(), poster.action());
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, D1 01 06 54 02 6465 48 C3A9",
        "UTF-16 without a mark, D1 01 07 54 82 6465 0048 00E9",
        "big-endian mark, D1 01 09 54 82 6465 FEFF 0048 00E9",
        "little-endian mark, D1 01 09 54 82 6465 FFFE 4800 E900",
        "long form, C1 01 00000006 54 02 6465 48 C3A9",
        "with an ID, D9 01 06 01 54 30 02 6465 48 C3A9",
        "chunks that split a character, B1 01 02 54 0264 36 00 03 6548C3 56 00 01 A9",
        "padded, D1 01 06 54 02 6465 48 C3A9 FE 00 00"
    })
    void text_readsInEveryForm(String form, String hex) throws Exception {
        TextRecord text = (TextRecord) only(hex);
        assertEquals("Hé", text.text(), form);
        assertEquals("de", text.language(), form);
    }

    @ParameterizedTest
    @CsvSource({"255, D5 00 FF", "256, C5 00 00000100"})
    void encode_usesTheShortFormUpTo255Bytes(int length, String header) {
        Bytes payload = Bytes.of(new byte[length]);
        NdefRecord record = NdefRecord.of(TypeNameFormat.UNKNOWN, Bytes.EMPTY, Bytes.EMPTY, payload);
        assertEquals(Bytes.hex(header).concat(payload), NdefMessage.of(record).encode());
    }

    @Test
    void encodeChunked_namesTheTypeInTheFirstChunkOnly() {
        NdefMessage message = NdefMessage.of(MimeRecord.of("a/b", Bytes.hex("0102030405")));
        assertEquals(Bytes.hex("B2 03 02 612F62 0102  36 00 02 0304  56 00 01 05"), message.encodeChunked(2));
    }

    @ParameterizedTest
    @CsvSource({
        "D1 01 0B 55 02 61, runs past the end",
        "C1 01 FFFFFFFF 55, length 4294967295",
        "D1, runs past the end",
        "51 01 01 55 00, first record is not marked",
        "91 01 01 55 00, no record is marked as the last",
        "91 01 01 55 00 D1 01 01 55 00, later record is marked as the first",
        "F1 01 01 55 00, announces another chunk",
        "D6 00 00, continues no record",
        "B1 01 01 55 00 51 01 01 55 00, before the last chunk",
        "D0 00 01 41, marked as empty",
        "D0 00 00 41, data follows"
    })
    void decode_namesWhatIsMalformed(String hex, String problem) {
        String message =
                assertThrows(MalformedDataException.class, () -> only(hex)).getMessage();
        assertTrue(message.contains(problem), message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"D1 01 00 54", "D1 01 02 54 05 65", "D1 01 00 55", "D1 02 01 5370 FF", "D1 02 03 5370 D00000"})
    void decode_keepsABrokenPayloadAsAPlainRecord(String hex) throws Exception {
        assertEquals(NdefRecord.class, only(hex).getClass());
        assertEquals(Bytes.hex(hex), NdefMessage.of(only(hex)).encode());
    }

    @Test
    void decode_takesReservedCodesAsTheStandardSays() throws Exception {
        assertEquals("a", ((UriRecord) only("D1 01 02 55 24 61")).uri());
        assertEquals(TypeNameFormat.UNKNOWN, only("D7 00 01 61").format());
    }

    @Test
    void isEmpty_coversBothWaysToEraseATag() throws Exception {
        assertTrue(NdefMessage.decode(Bytes.EMPTY).isEmpty());
        assertTrue(NdefMessage.decode(Bytes.hex("D0 00 00")).isEmpty());
        assertFalse(NdefMessage.of(TextRecord.of("")).isEmpty());
    }

    @Test
    void smartPosters_nestAtMostEightDeep() throws Exception {
        SmartPosterRecord poster = SmartPosterRecord.of("tel:1");
        for (int depth = 2; depth <= 8; depth++) {
            poster = SmartPosterRecord.of("tel:" + depth, poster);
        }
        SmartPosterRecord deepest = poster;
        Bytes eight = NdefMessage.of(deepest).encode();
        assertEquals(List.of(deepest), NdefMessage.decode(eight).records());

        Bytes nine = Bytes.of(0xD1, 2, eight.length(), 'S', 'p').concat(eight);
        assertTrue(assertThrows(MalformedDataException.class, () -> NdefMessage.decode(nine))
                .getMessage()
                .contains("8 deep"));
        assertThrows(IllegalArgumentException.class, () -> SmartPosterRecord.of("tel:9", deepest));
    }

    @Test
    void toString_cannotSteerATerminal() {
        assertEquals("Text (en): \\x1B[2J\\x0A", TextRecord.of("\u001B[2J\n").toString());
    }

    @Test
    void factories_refuseWhatCouldNotBeReadBack() {
        List<Executable> calls = List.of(
                () -> UriRecord.of(""),
                () -> UriRecord.of("http://a\nb"),
                () -> TextRecord.of("\uD800"),
                () -> TextRecord.of("a", "en_US"),
                () -> TextRecord.of("a", "x".repeat(64)),
                () -> MimeRecord.of("text", Bytes.EMPTY),
                () -> MimeRecord.of("text/é", Bytes.EMPTY),
                () -> ExternalRecord.of("example.com", Bytes.EMPTY),
                () -> TextRecord.of("a").withId(Bytes.of(new byte[256])),
                () -> NdefMessage.EMPTY.encodeChunked(0));
        calls.forEach(call -> assertThrows(IllegalArgumentException.class, call));
    }

    private static NdefRecord only(String hex) throws MalformedDataException {
        List<NdefRecord> records = NdefMessage.decode(Bytes.hex(hex)).records();
        assertEquals(1, records.size());
        return records.get(0);
    }
}
