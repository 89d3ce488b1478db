package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** Converts the text fields of records. */
final class Strings {
    private Strings() {}

    /** Refuses what {@link String#getBytes} would silently turn into a question mark. */
    static Bytes encode(String text, Charset charset) {
        if (!charset.newEncoder().canEncode(text)) {
            throw new IllegalArgumentException("\"" + Text.printable(text) + "\" cannot be written in " + charset);
        }
        return Bytes.of(text.getBytes(charset));
    }

    static String utf8(Bytes bytes) {
        return new String(bytes.toArray(), UTF_8);
    }

    /** Whether {@code separator} occurs with something on either side. */
    static boolean isSplitBy(String text, char separator) {
        int at = text.indexOf(separator);
        return at > 0 && at < text.length() - 1;
    }
}
