package org.ccid4j.internal;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;

/** Puts values into words for messages. */
public final class Text {
    private Text() {}

    /** Escapes what could steer a terminal or break a line: controls, direction marks and lone surrogates. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            if (isUnsafe(c)) {
                safe.append(c <= 0xFF ? "\\x" + hex(c, 2) : "\\u" + hex(c, 4));
            } else {
                safe.appendCodePoint(c);
            }
        }
        return safe.toString();
    }

    /** Upper-case hex, padded with zeros to at least {@code digits}. */
    public static String hex(int value, int digits) {
        StringBuilder text = new StringBuilder(Integer.toHexString(value).toUpperCase(Locale.ROOT));
        while (text.length() < digits) {
            text.insert(0, '0');
        }
        return text.toString();
    }

    /** Such as "1-2, 4-6, 8", or "none". */
    public static String ranges(Collection<Integer> numbers) {
        StringJoiner text = new StringJoiner(", ").setEmptyValue("none");
        Set<Integer> sorted = new TreeSet<>(numbers);
        int start = 0;
        for (int number : sorted) {
            start = sorted.contains(number - 1) ? start : number;
            if (!sorted.contains(number + 1)) {
                text.add(start == number ? String.valueOf(number) : start + "-" + number);
            }
        }
        return text.toString();
    }

    /** Such as "2.5 s". */
    public static String seconds(Duration duration) {
        BigDecimal seconds = BigDecimal.valueOf(duration.getSeconds()).add(BigDecimal.valueOf(duration.getNano(), 9));
        return seconds.stripTrailingZeros().toPlainString() + " s";
    }

    private static boolean isUnsafe(int c) {
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.SURROGATE
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR
                || c == 0xFFFE
                || c == 0xFFFF;
    }
}
