package org.ccid4j;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable run of bytes, such as a UID or a frame. It prints as upper-case hex with no spaces. */
public final class Bytes {
    public static final Bytes EMPTY = new Bytes(new byte[0]);

    private static final char[] DIGITS = "0123456789ABCDEF".toCharArray();

    private final byte[] bytes;

    private Bytes(byte[] owned) {
        this.bytes = owned;
    }

    /** A copy of {@code bytes}. */
    public static Bytes of(byte[] bytes) {
        return new Bytes(bytes.clone());
    }

    /** A copy of {@code bytes} from index {@code from} up to, but not including, {@code to}. */
    public static Bytes copyOfRange(byte[] bytes, int from, int to) {
        if (from < 0 || to < from || to > bytes.length) {
            throw new IndexOutOfBoundsException("range " + from + " to " + to + " of " + bytes.length + " bytes");
        }
        return new Bytes(Arrays.copyOfRange(bytes, from, to));
    }

    /** One byte for each value, which must lie between -128 and 255. */
    public static Bytes of(int... values) {
        byte[] bytes = new byte[values.length];
        for (int i = 0; i < values.length; i++) {
            if (values[i] < Byte.MIN_VALUE || values[i] > 0xFF) {
                throw new IllegalArgumentException(values[i] + " does not fit a byte");
            }
            bytes[i] = (byte) values[i];
        }
        return new Bytes(bytes);
    }

    /**
     * Reads hex in either case. Groups of digits may be parted by white space, colons or commas, and each may start
     * with {@code 0x} or end in {@code h}.
     *
     * @throws IllegalArgumentException if {@code text} is not hex; the message gives the position
     */
    public static Bytes hex(String text) {
        return new Bytes(HexParser.parse(text));
    }

    public int length() {
        return bytes.length;
    }

    public boolean isEmpty() {
        return bytes.length == 0;
    }

    /** The byte at {@code index}, from 0 to 255. */
    public int get(int index) {
        return bytes[index] & 0xFF;
    }

    /** The bytes from index {@code from} to the end. */
    public Bytes slice(int from) {
        return slice(from, bytes.length);
    }

    /** The bytes from index {@code from} up to, but not including, {@code to}. */
    public Bytes slice(int from, int to) {
        return from == 0 && to == bytes.length ? this : copyOfRange(bytes, from, to);
    }

    /** These bytes followed by {@code tail}. */
    public Bytes concat(Bytes tail) {
        byte[] joined = Arrays.copyOf(bytes, bytes.length + tail.bytes.length);
        tail.copyTo(joined, bytes.length);
        return new Bytes(joined);
    }

    public boolean startsWith(Bytes prefix) {
        return prefix.length() <= length() && slice(0, prefix.length()).equals(prefix);
    }

    /** Copies all bytes into {@code target}, starting at its index {@code offset}. */
    public void copyTo(byte[] target, int offset) {
        System.arraycopy(bytes, 0, target, offset, bytes.length);
    }

    /** A fresh copy. */
    public byte[] toArray() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        char[] text = new char[bytes.length * 2];
        for (int i = 0; i < bytes.length; i++) {
            text[2 * i] = DIGITS[get(i) >> 4];
            text[2 * i + 1] = DIGITS[get(i) & 0x0F];
        }
        return new String(text);
    }
}
