package org.ccid4j.ndef;

/** How the type of a record is to be read: its TNF field (NDEF 1.0, section 3.2.6). */
public enum TypeNameFormat {
    /** No type, ID or payload. */
    EMPTY(0),
    /** A type of the NFC Forum, such as {@code T} or {@code U}. */
    WELL_KNOWN(1),
    /** A media type, such as {@code text/vcard}. */
    MIME(2),
    /** The type is itself a URI. */
    ABSOLUTE_URI(3),
    /** A type that an organisation names under its domain, such as {@code android.com:pkg}. */
    EXTERNAL(4),
    /** A payload with no type. */
    UNKNOWN(5);

    private final int code;

    TypeNameFormat(int code) {
        this.code = code;
    }

    int code() {
        return code;
    }

    /** The standard has a parser take a reserved code as unknown. */
    static TypeNameFormat of(int code) {
        for (TypeNameFormat format : values()) {
            if (format.code == code) {
                return format;
            }
        }
        return UNKNOWN;
    }
}
