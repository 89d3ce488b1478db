package org.ccid4j.ndef;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

class NdefPropertiesTest {
    @Property(seed = "1")
    void decode_undoesEncode(
            @ForAll("messages") NdefMessage message, @ForAll @IntRange(min = 1, max = 300) int chunkSize)
            throws Exception {
        assertEquals(message, NdefMessage.decode(message.encode()));
        assertEquals(message, NdefMessage.decode(message.encodeChunked(chunkSize)));
    }

    @Property(seed = "2")
    void text_survivesEitherEncoding(@ForAll("texts") String text, @ForAll TextRecord.Encoding encoding) {
        TextRecord record = TextRecord.of(text, "en", encoding);
        assertEquals(text, record.text());
        assertEquals(encoding, record.encoding());
    }

    @Property(seed = "3")
    void decode_refusesEveryTruncation(@ForAll("messages") NdefMessage message, @ForAll @IntRange(max = 5000) int cut) {
        Bytes whole = message.encode();
        Bytes start = whole.slice(0, 1 + cut % (whole.length() - 1));
        assertThrows(MalformedDataException.class, () -> NdefMessage.decode(start));
    }

    @Property(seed = "4", tries = 1000)
    void damagedMessage_isRefusedOrReadsConsistently(
            @ForAll("messages") NdefMessage message, @ForAll @IntRange(max = 20) int at, @ForAll byte value)
            throws Exception {
        byte[] bytes = message.encodeChunked(40).toArray();
        bytes[at % bytes.length] = value;
        NdefMessage damaged;
        try {
            damaged = NdefMessage.decode(Bytes.of(bytes));
        } catch (MalformedDataException e) {
            assertEquals(Bytes.of(bytes), e.data());
            return;
        }
        assertEquals(damaged, NdefMessage.decode(damaged.encode()));
        assertTrue(damaged.toString().chars().noneMatch(Character::isISOControl));
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.of("a", "é", "語", "\uD83D\uDE00", "\uFEFF", "\uFFFE", "\0")
                .list()
                .ofMaxSize(150)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<NdefMessage> messages() {
        Arbitrary<Bytes> payloads =
                Arbitraries.bytes().array(byte[].class).ofMaxSize(300).map(Bytes::of);
        Arbitrary<NdefRecord> records = Arbitraries.<NdefRecord>oneOf(
                texts().map(TextRecord::of),
                Arbitraries.strings().alpha().ofMaxLength(20).map(host -> UriRecord.of("https://" + host)),
                texts().map(title -> SmartPosterRecord.of("tel:1", TextRecord.of(title))),
                payloads.map(payload -> MimeRecord.of("text/plain", payload)),
                payloads.map(payload -> ExternalRecord.of("example.com:t", payload)));
        return Combinators.combine(records, Arbitraries.of(Bytes.EMPTY, Bytes.of('i', 'd')))
                .as(NdefRecord::withId)
                .list()
                .ofMinSize(1)
                .ofMaxSize(4)
                .map(NdefMessage::of);
    }
}
