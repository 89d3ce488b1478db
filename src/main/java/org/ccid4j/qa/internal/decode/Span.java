package org.ccid4j.qa.internal.decode;

import java.util.Arrays;
import java.util.BitSet;
import org.ccid4j.Bytes;

/** A window on some bytes, through which they can be masked. No index is out of range: what is not there reads as -1. */
final class Span {
    private final Bytes bytes;
    private final BitSet hidden;
    private final int start;
    private final int end;

    Span(Bytes bytes) {
        this(bytes, new BitSet(), 0, bytes.length());
    }

    private Span(Bytes bytes, BitSet hidden, int start, int end) {
        this.bytes = bytes;
        this.hidden = hidden;
        this.start = start;
        this.end = end;
    }

    int length() {
        return end - start;
    }

    int get(int index) {
        return index >= 0 && index < length() ? bytes.get(start + index) : -1;
    }

    /** Two bytes, the high one first. */
    int word(int index) {
        return get(index) << Byte.SIZE | get(index + 1);
    }

    Span from(int index) {
        return part(index, length());
    }

    Span part(int index, int count) {
        int first = start + Math.max(0, Math.min(index, length()));
        return new Span(bytes, hidden, first, first + Math.max(0, Math.min(count, end - first)));
    }

    Bytes bytes() {
        return bytes.slice(start, end);
    }

    int xor() {
        int sum = 0;
        for (int i = 0; i < length(); i++) {
            sum ^= get(i);
        }
        return sum;
    }

    void hide() {
        hidden.set(start, end);
    }

    /** Masks what is masked in {@code copy}, a span of the same bytes. */
    void hideLike(Span copy) {
        for (int i = 0; i < Math.min(length(), copy.length()); i++) {
            if (copy.hidden.get(copy.start + i)) {
                hidden.set(start + i);
            }
        }
    }

    boolean hidesAny() {
        int first = hidden.nextSetBit(start);
        return first >= 0 && first < end;
    }

    @Override
    public String toString() {
        char[] hex = bytes().toString().toCharArray();
        for (int i = hidden.nextSetBit(start); i >= 0 && i < end; i = hidden.nextSetBit(i + 1)) {
            Arrays.fill(hex, 2 * (i - start), 2 * (i - start + 1), '*');
        }
        return new String(hex);
    }
}
