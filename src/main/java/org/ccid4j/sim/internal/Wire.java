package org.ccid4j.sim.internal;

import java.nio.charset.StandardCharsets;
import org.ccid4j.Bytes;

/** Numbers and text as they travel. */
public final class Wire {
    private Wire() {}

    public static int le16(Bytes bytes, int offset) {
        return bytes.get(offset) | bytes.get(offset + 1) << 8;
    }

    public static Bytes le16(int value) {
        return Bytes.of(value & 0xFF, value >> 8 & 0xFF);
    }

    public static int le32(Bytes bytes, int offset) {
        return le16(bytes, offset) | le16(bytes, offset + 2) << 16;
    }

    public static int be16(Bytes bytes, int offset) {
        return bytes.get(offset) << 8 | bytes.get(offset + 1);
    }

    public static Bytes be16(int value) {
        return Bytes.of(value >> 8 & 0xFF, value & 0xFF);
    }

    public static Bytes le32(int value) {
        return le16(value).concat(le16(value >> 16));
    }

    public static Bytes reversed(Bytes bytes) {
        byte[] result = new byte[bytes.length()];
        for (int i = 0; i < result.length; i++) {
            result[i] = (byte) bytes.get(result.length - 1 - i);
        }
        return Bytes.of(result);
    }

    public static Bytes zeros(int count) {
        return Bytes.of(new byte[count]);
    }

    public static Bytes ascii(String text) {
        return Bytes.of(text.getBytes(StandardCharsets.US_ASCII));
    }

    public static int xor(Bytes bytes) {
        int sum = 0;
        for (int i = 0; i < bytes.length(); i++) {
            sum ^= bytes.get(i);
        }
        return sum;
    }

    /** At most the first {@code limit} bytes. */
    public static Bytes head(Bytes bytes, int limit) {
        return bytes.slice(0, Math.min(limit, bytes.length()));
    }

    /** {@code bytes} with another value at {@code index}. */
    public static Bytes with(Bytes bytes, int index, int value) {
        byte[] changed = bytes.toArray();
        changed[index] = (byte) value;
        return Bytes.of(changed);
    }
}
