package org.ccid4j.ndef;

import org.ccid4j.Bytes;

/** What every record consists of, with its chunks joined. */
record RecordFields(TypeNameFormat format, Bytes type, Bytes id, Bytes payload) {
    private static final int MAX_NAME_LENGTH = 255;

    RecordFields {
        if (type.length() > MAX_NAME_LENGTH || id.length() > MAX_NAME_LENGTH) {
            throw new IllegalArgumentException(
                    "The type and the ID of a record take at most " + MAX_NAME_LENGTH + " bytes each");
        }
        if (format == TypeNameFormat.EMPTY && !(type.isEmpty() && id.isEmpty() && payload.isEmpty())) {
            throw new IllegalArgumentException("An empty record has no type, ID or payload");
        }
        if (format == TypeNameFormat.UNKNOWN && !type.isEmpty()) {
            throw new IllegalArgumentException("A record of unknown format has no type");
        }
    }

    RecordFields(TypeNameFormat format, Bytes type, Bytes payload) {
        this(format, type, Bytes.EMPTY, payload);
    }

    boolean isWellKnown(Bytes name) {
        return format == TypeNameFormat.WELL_KNOWN && type.equals(name);
    }
}
