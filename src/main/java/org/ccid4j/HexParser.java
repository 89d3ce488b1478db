package org.ccid4j;

import java.io.ByteArrayOutputStream;
import org.ccid4j.internal.Text;

/** Reads hex as people paste it from manuals, logs and source code. Errors never quote it: it may be a key. */
final class HexParser {
    private HexParser() {}

    static byte[] parse(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length() / 2);
        int start = 0;
        for (int end = 0; end <= text.length(); end++) {
            if (end == text.length() || isSeparator(text.charAt(end))) {
                if (end > start) {
                    parseGroup(text, start, end, bytes);
                }
                start = end + 1;
            }
        }
        return bytes.toByteArray();
    }

    private static boolean isSeparator(char c) {
        return c == ':' || c == ',' || Character.isWhitespace(c) || Character.isSpaceChar(c);
    }

    private static void parseGroup(String text, int start, int end, ByteArrayOutputStream bytes) {
        int from = text.regionMatches(true, start, "0x", 0, 2) ? start + 2 : start;
        int to = Character.toLowerCase(text.charAt(end - 1)) == 'h' ? end - 1 : end;
        int value = 0;
        for (int i = from; i < to; i++) {
            value = value << 4 | digit(text, i);
            if ((i - from) % 2 == 1) {
                bytes.write(value);
            }
        }
        int digits = to - from;
        // "0x4" and "4h" mark where the byte ends; a bare "4" is more likely a slip.
        if (digits == 1 && digits < end - start) {
            bytes.write(value);
        } else if (digits == 0 || digits % 2 == 1) {
            throw new IllegalArgumentException(
                    "hex takes two digits a byte, but the group at position " + (start + 1) + " has " + digits);
        }
    }

    private static int digit(String text, int index) {
        char c = text.charAt(index);
        int digit = c < 0x80 ? Character.digit(c, 16) : -1;
        if (digit < 0) {
            throw new IllegalArgumentException(
                    "'" + Text.printable(String.valueOf(c)) + "' at position " + (index + 1) + " is not a hex digit");
        }
        return digit;
    }
}
