package org.ccid4j.ndef;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/**
 * One record of an {@link NdefMessage}. A record of a known type is a {@link TextRecord}, {@link UriRecord},
 * {@link SmartPosterRecord}, {@link MimeRecord} or {@link ExternalRecord}. Any other, and one whose payload breaks the
 * rules of its type, is a plain {@code NdefRecord}. Records are equal when format, type, ID and payload are.
 */
public class NdefRecord {
    private final RecordFields fields;

    NdefRecord(RecordFields fields) {
        this.fields = fields;
    }

    /**
     * A record of any type, as the subclass that fits it.
     *
     * @throws IllegalArgumentException if the type or the ID is over 255 bytes, or the format forbids a field
     */
    public static NdefRecord of(TypeNameFormat format, Bytes type, Bytes id, Bytes payload) {
        try {
            return typed(new RecordFields(format, type, id, payload), 0);
        } catch (MalformedDataException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** Gives {@code fields} their class; {@code depth} counts the smart posters around them. */
    static NdefRecord typed(RecordFields fields, int depth) throws MalformedDataException {
        if (TextRecord.accepts(fields)) {
            return new TextRecord(fields);
        }
        if (UriRecord.accepts(fields)) {
            return new UriRecord(fields);
        }
        if (fields.isWellKnown(SmartPosterRecord.TYPE)) {
            return SmartPosterRecord.parse(fields, depth);
        }
        return switch (fields.format()) {
            case MIME -> new MimeRecord(fields);
            case EXTERNAL -> new ExternalRecord(fields);
            default -> new NdefRecord(fields);
        };
    }

    public final TypeNameFormat format() {
        return fields.format();
    }

    public final Bytes type() {
        return fields.type();
    }

    /** Empty if the record has none. */
    public final Bytes id() {
        return fields.id();
    }

    /** The whole payload, also of a record that came in chunks. */
    public final Bytes payload() {
        return fields.payload();
    }

    /** This record with another ID, of at most 255 bytes. */
    public final NdefRecord withId(Bytes id) {
        return of(format(), type(), id, payload());
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof NdefRecord that && fields.equals(that.fields);
    }

    @Override
    public final int hashCode() {
        return fields.hashCode();
    }

    /** One line for people, safe to print on a terminal. */
    @Override
    public final String toString() {
        return Text.printable(describe());
    }

    String describe() {
        String label =
                switch (format()) {
                    case EMPTY -> "Empty record";
                    case WELL_KNOWN -> "Well-known";
                    case MIME -> "MIME";
                    case ABSOLUTE_URI -> "Absolute URI";
                    case EXTERNAL -> "External";
                    case UNKNOWN -> "Unknown";
                };
        return label
                + (type().isEmpty() ? "" : " " + Strings.utf8(type()))
                + (payload().isEmpty() ? "" : ": " + describePayload());
    }

    String describePayload() {
        return payload().toString();
    }
}
