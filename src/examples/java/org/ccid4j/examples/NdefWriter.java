package org.ccid4j.examples;

import java.time.Duration;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.UriRecord;
import org.ccid4j.reader.Readers;
import org.ccid4j.tag.Tag;

/** Writes the URI given as its argument to the next tag, for a phone to open. */
public final class NdefWriter {
    private NdefWriter() {}

    public static void main(String[] arguments) throws ReaderException {
        try (Readers readers = Readers.usb()) {
            System.out.println("Tap a tag");
            System.out.println(write(readers, arguments.length > 0 ? arguments[0] : "https://example.org"));
        }
    }

    static String write(Readers readers, String uri) throws ReaderException {
        try (NfcReader nfc = NfcReader.open(readers.select())) {
            Tag tag = nfc.awaitTag(Duration.ofSeconds(30));
            tag.ndef().write(NdefMessage.of(UriRecord.of(uri)));
            return "Written to " + tag.name() + " " + tag.uid();
        }
    }
}
