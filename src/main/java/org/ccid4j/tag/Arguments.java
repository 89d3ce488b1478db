package org.ccid4j.tag;

import org.ccid4j.Bytes;

/** Checks what callers pass, before anything is sent. */
final class Arguments {
    private Arguments() {}

    static int inRange(String what, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(what + " " + value + " is outside " + min + " to " + max);
        }
        return value;
    }

    static Bytes ofLength(String what, Bytes value, int length) {
        if (value.length() != length) {
            throw new IllegalArgumentException(what + " has " + length + " bytes, not " + value.length());
        }
        return value;
    }
}
