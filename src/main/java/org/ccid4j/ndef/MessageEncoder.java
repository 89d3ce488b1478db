package org.ccid4j.ndef;

import static org.ccid4j.ndef.RecordHeader.FORMAT_UNCHANGED;
import static org.ccid4j.ndef.RecordHeader.HAS_ID;
import static org.ccid4j.ndef.RecordHeader.MESSAGE_BEGIN;
import static org.ccid4j.ndef.RecordHeader.MESSAGE_END;
import static org.ccid4j.ndef.RecordHeader.MORE_CHUNKS;
import static org.ccid4j.ndef.RecordHeader.SHORT_RECORD;

import java.io.ByteArrayOutputStream;
import java.util.List;
import org.ccid4j.Bytes;

/** Frames records into a message. */
final class MessageEncoder {
    private static final int MAX_SHORT_PAYLOAD = 255;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private MessageEncoder() {}

    static Bytes encode(List<NdefRecord> records, int chunkSize) {
        MessageEncoder encoder = new MessageEncoder();
        for (int i = 0; i < records.size(); i++) {
            encoder.writeRecord(records.get(i), chunkSize, i == records.size() - 1);
        }
        return Bytes.of(encoder.out.toByteArray());
    }

    private void writeRecord(NdefRecord record, int chunkSize, boolean last) {
        Bytes payload = record.payload();
        int finalFlags = last ? MESSAGE_END : 0;
        int from = 0;
        do {
            int to = from + Math.min(chunkSize, payload.length() - from);
            int flags = to < payload.length() ? MORE_CHUNKS : finalFlags;
            if (from == 0) {
                writeChunk(flags | record.format().code(), record.type(), record.id(), payload.slice(from, to));
            } else {
                writeChunk(flags | FORMAT_UNCHANGED, Bytes.EMPTY, Bytes.EMPTY, payload.slice(from, to));
            }
            from = to;
        } while (from < payload.length());
    }

    private void writeChunk(int header, Bytes type, Bytes id, Bytes payload) {
        boolean isShort = payload.length() <= MAX_SHORT_PAYLOAD;
        out.write(header
                | (out.size() == 0 ? MESSAGE_BEGIN : 0)
                | (isShort ? SHORT_RECORD : 0)
                | (id.isEmpty() ? 0 : HAS_ID));
        out.write(type.length());
        for (int shift = isShort ? 0 : 24; shift >= 0; shift -= 8) {
            out.write(payload.length() >>> shift);
        }
        if (!id.isEmpty()) {
            out.write(id.length());
        }
        for (Bytes field : List.of(type, id, payload)) {
            out.write(field.toArray(), 0, field.length());
        }
    }
}
