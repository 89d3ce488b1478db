package org.ccid4j.sim;

import java.nio.charset.StandardCharsets;
import org.ccid4j.Bytes;

/** Numbers and text as they travel. */
final class Wire {
    private Wire() {}

    static int le16(Bytes bytes, int offset) {
        return bytes.get(offset) | bytes.get(offset + 1) << 8;
    }

    static Bytes le16(int value) {
        return Bytes.of(value & 0xFF, value >> 8 & 0xFF);
    }

    static int le32(Bytes bytes, int offset) {
        return le16(bytes, offset) | le16(bytes, offset + 2) << 16;
    }

    static int be16(Bytes bytes, int offset) {
        return bytes.get(offset) << 8 | bytes.get(offset + 1);
    }

    static Bytes be16(int value) {
        return Bytes.of(value >> 8 & 0xFF, value & 0xFF);
    }

    static Bytes ascii(String text) {
        return Bytes.of(text.getBytes(StandardCharsets.US_ASCII));
    }

    static int xor(Bytes bytes) {
        int sum = 0;
        for (int i = 0; i < bytes.length(); i++) {
            sum ^= bytes.get(i);
        }
        return sum;
    }

    /** At most the first {@code limit} bytes. */
    static Bytes head(Bytes bytes, int limit) {
        return bytes.slice(0, Math.min(limit, bytes.length()));
    }

    /** {@code bytes} with another value at {@code index}. */
    static Bytes with(Bytes bytes, int index, int value) {
        byte[] changed = bytes.toArray();
        changed[index] = (byte) value;
        return Bytes.of(changed);
    }
}
