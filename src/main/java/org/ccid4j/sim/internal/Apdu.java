package org.ccid4j.sim.internal;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A command APDU as a card reads it (ISO 7816-4, section 5.1).
 *
 * @param expected Ne: 0 with no Le field, and up to 65,536
 */
public record Apdu(int cla, int ins, int p1, int p2, Bytes data, int expected) {
    public static final Bytes OK = Bytes.of(0x90, 0x00);
    public static final Bytes FAILED = Bytes.of(0x63, 0x00);
    public static final Bytes WRONG_LENGTH = Bytes.of(0x67, 0x00);
    public static final Bytes WRONG_P1_P2 = Bytes.of(0x6A, 0x86);
    public static final Bytes UNKNOWN_INSTRUCTION = Bytes.of(0x6D, 0x00);
    public static final Bytes UNKNOWN_CLASS = Bytes.of(0x6E, 0x00);

    private static final int HEADER = 4;

    /** Null if the length fields do not fit the bytes. */
    public static @Nullable Apdu parse(Bytes apdu) {
        if (apdu.length() < HEADER) {
            return null;
        }
        Bytes body = apdu.slice(HEADER);
        boolean extended = body.length() >= 3 && body.get(0) == 0;
        int width = extended ? 2 : 1;
        Bytes rest = extended ? body.slice(1) : body;
        Bytes data = Bytes.EMPTY;
        if (rest.length() > width) {
            int end = width + number(rest, width);
            if (end == width || end > rest.length()) {
                return null;
            }
            data = rest.slice(width, end);
            rest = rest.slice(end);
        }
        if (!rest.isEmpty() && rest.length() != width) {
            return null;
        }
        int expected = rest.isEmpty() ? 0 : Math.floorMod(number(rest, width) - 1, 1 << (8 * width)) + 1;
        return new Apdu(apdu.get(0), apdu.get(1), apdu.get(2), apdu.get(3), data, expected);
    }

    private static int number(Bytes field, int width) {
        return width == 1 ? field.get(0) : Wire.be16(field, 0);
    }
}
