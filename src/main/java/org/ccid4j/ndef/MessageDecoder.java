package org.ccid4j.ndef;

import static org.ccid4j.ndef.RecordHeader.FORMAT_MASK;
import static org.ccid4j.ndef.RecordHeader.FORMAT_UNCHANGED;
import static org.ccid4j.ndef.RecordHeader.HAS_ID;
import static org.ccid4j.ndef.RecordHeader.MESSAGE_BEGIN;
import static org.ccid4j.ndef.RecordHeader.MESSAGE_END;
import static org.ccid4j.ndef.RecordHeader.MORE_CHUNKS;
import static org.ccid4j.ndef.RecordHeader.SHORT_RECORD;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/** Cuts a message into records. No length is believed until its bytes are known to be there. */
final class MessageDecoder {
    private static final int TERMINATOR_TLV = 0xFE;

    private final Bytes input;
    private int position;
    private boolean ended;

    private record Chunk(int format, boolean continued, Bytes type, Bytes id, Bytes payload) {}

    private MessageDecoder(Bytes input) {
        this.input = input;
        this.ended = input.isEmpty();
    }

    static List<RecordFields> decode(Bytes input) throws MalformedDataException {
        MessageDecoder decoder = new MessageDecoder(input);
        List<RecordFields> records = new ArrayList<>();
        while (!decoder.ended) {
            records.add(decoder.readRecord());
        }
        decoder.skipPadding();
        return records;
    }

    private RecordFields readRecord() throws MalformedDataException {
        Chunk first = readChunk();
        if (first.format() == FORMAT_UNCHANGED) {
            throw malformed("a chunk continues no record");
        }
        Bytes payload = first.continued() ? joinChunks(first.payload()) : first.payload();
        TypeNameFormat format = TypeNameFormat.of(first.format());
        if (format == TypeNameFormat.EMPTY
                && !first.type().concat(first.id()).concat(payload).isEmpty()) {
            throw malformed("a record marked as empty has content");
        }
        return new RecordFields(
                format, format == TypeNameFormat.UNKNOWN ? Bytes.EMPTY : first.type(), first.id(), payload);
    }

    private Bytes joinChunks(Bytes start) throws MalformedDataException {
        ByteArrayOutputStream payload = new ByteArrayOutputStream();
        payload.write(start.toArray(), 0, start.length());
        Chunk chunk;
        do {
            chunk = readChunk();
            if (chunk.format() != FORMAT_UNCHANGED
                    || !chunk.type().isEmpty()
                    || !chunk.id().isEmpty()) {
                throw malformed("a new record starts before the last chunk of the one before");
            }
            payload.write(chunk.payload().toArray(), 0, chunk.payload().length());
        } while (chunk.continued());
        return Bytes.of(payload.toByteArray());
    }

    private Chunk readChunk() throws MalformedDataException {
        if (position == input.length()) {
            throw malformed("no record is marked as the last");
        }
        boolean first = position == 0;
        int header = (int) readNumber(1);
        if (first != ((header & MESSAGE_BEGIN) != 0)) {
            throw malformed(first ? "the first record is not marked as such" : "a later record is marked as the first");
        }
        boolean continued = (header & MORE_CHUNKS) != 0;
        ended = (header & MESSAGE_END) != 0;
        if (ended && continued) {
            throw malformed("the last record announces another chunk");
        }
        long typeLength = readNumber(1);
        long payloadLength = readNumber((header & SHORT_RECORD) != 0 ? 1 : 4);
        long idLength = (header & HAS_ID) != 0 ? readNumber(1) : 0;
        return new Chunk(header & FORMAT_MASK, continued, read(typeLength), read(idLength), read(payloadLength));
    }

    /** Some writers count their padding or the terminator TLV into the length of the message. */
    private void skipPadding() throws MalformedDataException {
        for (; position < input.length(); position++) {
            if (input.get(position) != 0 && input.get(position) != TERMINATOR_TLV) {
                throw malformed("data follows the last record");
            }
        }
    }

    private long readNumber(int size) throws MalformedDataException {
        Bytes digits = read(size);
        long value = 0;
        for (int i = 0; i < size; i++) {
            value = (value << 8) | digits.get(i);
        }
        return value;
    }

    private Bytes read(long length) throws MalformedDataException {
        int left = input.length() - position;
        if (length > left) {
            throw malformed("a field of length " + length + " runs past the end at byte " + input.length());
        }
        position += (int) length;
        return input.slice(position - (int) length, position);
    }

    private MalformedDataException malformed(String problem) {
        return new MalformedDataException("Malformed NDEF message at byte " + position + ", where " + problem, input);
    }
}
