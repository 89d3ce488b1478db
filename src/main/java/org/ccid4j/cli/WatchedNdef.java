package org.ccid4j.cli;

import java.util.List;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.NdefRecord;
import org.ccid4j.reader.Card;

/**
 * What {@code watch --ndef} shows of a tag.
 *
 * @param lines for people
 * @param json for programs
 */
record WatchedNdef(List<String> lines, JsonObject json) {
    /** A tag that cannot be read gets the reason in place of its records, and watching goes on. */
    static WatchedNdef of(Card card) {
        try {
            Optional<NdefMessage> found =
                    NfcReader.of(card.slot().reader()).tag(card).ndef().read();
            List<NdefRecord> records = found.filter(message -> !message.isEmpty())
                    .map(NdefMessage::records)
                    .orElse(List.of());
            JsonObject json = JsonObject.of("formatted", found.isPresent()).with("records", RecordJson.of(records));
            return new WatchedNdef(
                    records.isEmpty()
                            ? List.of(found.isPresent() ? "NDEF: empty" : "NDEF: not formatted")
                            : records.stream().map(NdefRecord::toString).toList(),
                    json);
        } catch (ReaderException e) {
            String reason = Errors.describe(e);
            return new WatchedNdef(List.of("NDEF: not read: " + reason), JsonObject.of("error", reason));
        }
    }
}
