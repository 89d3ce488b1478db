package org.ccid4j.ccid;

import org.ccid4j.Bytes;

/** CCID's byte order. */
final class LittleEndian {
    private LittleEndian() {}

    static long dword(Bytes bytes, int offset) {
        return bytes.get(offset)
                | bytes.get(offset + 1) << 8
                | bytes.get(offset + 2) << 16
                | (long) bytes.get(offset + 3) << 24;
    }

    static Bytes dword(long value) {
        if (value < 0 || value > 0xFFFF_FFFFL) {
            throw new IllegalArgumentException(value + " does not fit 32 bits");
        }
        return Bytes.of((byte) value, (byte) (value >> 8), (byte) (value >> 16), (byte) (value >> 24));
    }
}
