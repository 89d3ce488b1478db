package org.ccid4j.ndef;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.jspecify.annotations.Nullable;

/** The content of an NFC tag: a list of records. */
public final class NdefMessage {
    /** No records, and no bytes when encoded: what a formatted tag holds until it is written. */
    public static final NdefMessage EMPTY = new NdefMessage(List.of());

    private final List<NdefRecord> records;

    private NdefMessage(List<? extends NdefRecord> records) {
        this.records = List.copyOf(records);
    }

    public static NdefMessage of(NdefRecord... records) {
        return of(List.of(records));
    }

    public static NdefMessage of(List<? extends NdefRecord> records) {
        return new NdefMessage(records);
    }

    /**
     * Reads short, long and chunked records. Time and memory grow only with the length of {@code bytes}.
     *
     * @throws MalformedDataException if the records are framed wrongly, or smart posters nest more than 8 deep
     */
    public static NdefMessage decode(Bytes bytes) throws MalformedDataException {
        List<NdefRecord> records = new ArrayList<>();
        for (RecordFields fields : MessageDecoder.decode(bytes)) {
            records.add(NdefRecord.typed(fields, 0));
        }
        return new NdefMessage(records);
    }

    public List<NdefRecord> records() {
        return records;
    }

    /** Whether there are no records but empty ones, which is how many programs erase a tag. */
    public boolean isEmpty() {
        return records.stream().allMatch(record -> record.format() == TypeNameFormat.EMPTY);
    }

    /** The shortest encoding. */
    public Bytes encode() {
        return MessageEncoder.encode(records, Integer.MAX_VALUE);
    }

    /** An encoding that splits each payload into chunks of at most {@code chunkSize} bytes. */
    public Bytes encodeChunked(int chunkSize) {
        if (chunkSize < 1) {
            throw new IllegalArgumentException("A chunk holds at least 1 byte, not " + chunkSize);
        }
        return MessageEncoder.encode(records, chunkSize);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NdefMessage that && records.equals(that.records);
    }

    @Override
    public int hashCode() {
        return records.hashCode();
    }

    @Override
    public String toString() {
        return records.toString();
    }
}
