package org.ccid4j.ndef;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** Plain text in one language (NFC Forum Text Record Type Definition). */
public final class TextRecord extends NdefRecord {
    private static final Bytes TYPE = Bytes.of('T');
    private static final int UTF_16_FLAG = 0x80;
    private static final int LANGUAGE_LENGTH_MASK = 0x3F;

    /** How the text is stored. */
    public enum Encoding {
        UTF_8,
        /** Written big-endian; read in either byte order. */
        UTF_16
    }

    TextRecord(RecordFields fields) {
        super(fields);
    }

    /** English text in UTF-8. */
    public static TextRecord of(String text) {
        return of(text, "en");
    }

    /** Text in UTF-8, with a language tag such as {@code de} or {@code en-GB}. */
    public static TextRecord of(String text, String language) {
        return of(text, language, Encoding.UTF_8);
    }

    /** Text with a language tag of 1 to 63 letters, digits and hyphens. */
    public static TextRecord of(String text, String language, Encoding encoding) {
        if (!isLanguageTag(language)) {
            throw new IllegalArgumentException("\"" + Text.printable(language) + "\" is no language tag: use 1 to "
                    + LANGUAGE_LENGTH_MASK + " letters, digits and hyphens, such as en or pt-BR");
        }
        boolean wide = encoding == Encoding.UTF_16;
        Bytes payload = Bytes.of((wide ? UTF_16_FLAG : 0) | language.length())
                .concat(Strings.encode(language, US_ASCII))
                .concat(wide ? utf16(text) : Strings.encode(text, UTF_8));
        return new TextRecord(new RecordFields(TypeNameFormat.WELL_KNOWN, TYPE, payload));
    }

    static boolean accepts(RecordFields fields) {
        Bytes payload = fields.payload();
        return fields.isWellKnown(TYPE) && !payload.isEmpty() && textOffset(payload) <= payload.length();
    }

    /** The text, with U+FFFD in place of bytes that are invalid in its encoding. */
    public String text() {
        byte[] text = payload().slice(textOffset(payload())).toArray();
        return new String(text, encoding() == Encoding.UTF_16 ? UTF_16 : UTF_8);
    }

    /** The language tag as stored; some writers leave it empty. */
    public String language() {
        return Strings.utf8(payload().slice(1, textOffset(payload())));
    }

    public Encoding encoding() {
        return (payload().get(0) & UTF_16_FLAG) == 0 ? Encoding.UTF_8 : Encoding.UTF_16;
    }

    @Override
    String describe() {
        return (language().isEmpty() ? "Text: " : "Text (" + language() + "): ") + text();
    }

    private static int textOffset(Bytes payload) {
        return 1 + (payload.get(0) & LANGUAGE_LENGTH_MASK);
    }

    /** Some readers show a byte order mark as text, so there is one only where the text starts like one. */
    private static Bytes utf16(String text) {
        boolean ambiguous = text.startsWith("\uFEFF") || text.startsWith("\uFFFE");
        return Strings.encode(text, ambiguous ? UTF_16 : UTF_16BE);
    }

    private static boolean isLanguageTag(String language) {
        return !language.isEmpty()
                && language.length() <= LANGUAGE_LENGTH_MASK
                && language.chars().allMatch(c -> c == '-' || (c < 0x80 && Character.isLetterOrDigit(c)));
    }
}
