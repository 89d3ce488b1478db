package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nfctools.ndef.NdefContext;
import org.nfctools.ndef.Record;
import org.nfctools.ndef.ext.AndroidApplicationRecord;
import org.nfctools.ndef.mime.BinaryMimeRecord;
import org.nfctools.ndef.wkt.records.Action;
import org.nfctools.ndef.wkt.records.ActionRecord;

/** Holds our codec against nfctools-ndef, in both directions. */
class NfcToolsInteropTest {
    @Test
    void everyUriPrefix_meansTheSame() throws Exception {
        for (String prefix : org.nfctools.ndef.wkt.records.UriRecord.abbreviableUris) {
            String uri = prefix + "x";
            var theirs = new org.nfctools.ndef.wkt.records.UriRecord(uri);
            assertEquals(
                    List.of(theirs), theyRead(NdefMessage.of(UriRecord.of(uri)).encode()));
            assertEquals(uri, ((UriRecord) weRead(theirs).records().get(0)).uri());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 254, 255, 256, 70_000})
    void mixedMessage_isReadByBoth(int size) throws Exception {
        byte[] content = "x".repeat(size).getBytes(US_ASCII);
        NdefMessage ours = NdefMessage.of(
                TextRecord.of("Grüße", "de"),
                TextRecord.of("日本語", "ja", TextRecord.Encoding.UTF_16),
                MimeRecord.of("image/png", Bytes.of(content)),
                ExternalRecord.of("Android.com:pkg", Bytes.of("org.example".getBytes(US_ASCII))));
        Record[] theirs = {
            new org.nfctools.ndef.wkt.records.TextRecord("Grüße", Locale.GERMAN),
            new org.nfctools.ndef.wkt.records.TextRecord(
                    "日本語", org.nfctools.ndef.wkt.records.TextRecord.UTF16, Locale.JAPANESE),
            new BinaryMimeRecord("image/png", content),
            new AndroidApplicationRecord("org.example")
        };
        assertEquals(List.of(theirs), theyRead(ours.encode()));
        assertEquals(ours, weRead(theirs));
    }

    @Test
    void smartPoster_isReadByBoth() throws Exception {
        SmartPosterRecord ours = SmartPosterRecord.of("https://example.com", TextRecord.of("Menu"))
                .withAction(SmartPosterRecord.Action.SAVE);
        var theirs = new org.nfctools.ndef.wkt.records.SmartPosterRecord(
                new org.nfctools.ndef.wkt.records.TextRecord("Menu", Locale.ENGLISH),
                new org.nfctools.ndef.wkt.records.UriRecord("https://example.com"),
                new ActionRecord(Action.SAVE_FOR_LATER));
        assertEquals(List.of(theirs), theyRead(NdefMessage.of(ours).encode()));

        SmartPosterRecord read = (SmartPosterRecord) weRead(theirs).records().get(0);
        assertEquals("https://example.com", read.uri());
        assertEquals(List.of(TextRecord.of("Menu")), read.titles());
        assertEquals(Optional.of(SmartPosterRecord.Action.SAVE), read.action());
    }

    /** Only the framing can be compared: nfctools refuses to join chunks whose first one has a type. */
    @Test
    void ourChunks_areFramedAsNfcToolsExpects() {
        Bytes chunked = NdefMessage.of(MimeRecord.of("a/b", Bytes.hex("00112233445566778899")))
                .encodeChunked(4);
        List<String> chunks = Arrays.stream(NdefContext.getNdefMessageDecoder()
                        .decode(chunked.toArray())
                        .getNdefRecords())
                .map(chunk -> chunk.getTnf() + " " + chunk.isChunked() + " " + Bytes.of(chunk.getPayload()))
                .toList();
        assertEquals(List.of("2 true 00112233", "6 true 44556677", "6 false 8899"), chunks);
    }

    private static List<Record> theyRead(Bytes message) {
        return NdefContext.getNdefMessageDecoder().decodeToRecords(message.toArray());
    }

    private static NdefMessage weRead(Record... records) throws Exception {
        return NdefMessage.decode(Bytes.of(NdefContext.getNdefMessageEncoder().encode(records)));
    }
}
