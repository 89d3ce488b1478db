package org.ccid4j.dump;

import java.util.Arrays;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** An immutable run of bytes, any of which may be unknown. */
final class Cells {
    private static final short UNKNOWN = -1;

    private final short[] values;

    private Cells(short[] owned) {
        this.values = owned;
    }

    static Cells unknown(int length) {
        short[] values = new short[length];
        Arrays.fill(values, UNKNOWN);
        return new Cells(values);
    }

    static Cells of(Bytes bytes) {
        short[] values = new short[bytes.length()];
        for (int i = 0; i < values.length; i++) {
            values[i] = (short) bytes.get(i);
        }
        return new Cells(values);
    }

    /** Reads hex in which {@code --} or {@code ??} is an unknown byte. Errors never quote it: it may be a key. */
    static Cells parse(String text) {
        short[] values = new short[text.length() / 2];
        int count = 0;
        for (int i = 0; i < text.length(); i++) {
            char high = text.charAt(i);
            if (Character.isWhitespace(high) || Character.isSpaceChar(high) || high == ':') {
                continue;
            }
            if (i + 1 == text.length()) {
                digit(high);
                throw new IllegalArgumentException("the last byte has only one hex digit");
            }
            char low = text.charAt(++i);
            boolean unknown = high == low && (high == '-' || high == '?');
            values[count++] = unknown ? UNKNOWN : (short) (digit(high) << 4 | digit(low));
        }
        return new Cells(Arrays.copyOf(values, count));
    }

    /** Like {@link #parse(String)}, for exactly {@code length} bytes. */
    static Cells parse(String text, int length) {
        Cells cells = parse(text);
        if (cells.length() != length) {
            throw new IllegalArgumentException("expected " + length + " bytes, found " + cells.length());
        }
        return cells;
    }

    private static int digit(char c) {
        int digit = c < 0x80 ? Character.digit(c, 16) : -1;
        if (digit < 0) {
            throw new IllegalArgumentException("'" + c + "' is not a hex digit");
        }
        return digit;
    }

    int length() {
        return values.length;
    }

    boolean isKnown(int index) {
        return values[index] != UNKNOWN;
    }

    boolean isAllUnknown() {
        return equals(unknown(values.length));
    }

    Cells slice(int from, int to) {
        return new Cells(Arrays.copyOfRange(values, from, to));
    }

    Cells with(int offset, Cells part) {
        short[] changed = values.clone();
        System.arraycopy(part.values, 0, changed, offset, part.values.length);
        return new Cells(changed);
    }

    /** The bytes, if all are known. */
    Optional<Bytes> known() {
        Bytes bytes = zeroFilled();
        return equals(of(bytes)) ? Optional.of(bytes) : Optional.empty();
    }

    Bytes zeroFilled() {
        byte[] bytes = new byte[values.length];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = isKnown(i) ? (byte) values[i] : 0;
        }
        return Bytes.of(bytes);
    }

    /** Hex with {@code unknown} for each unknown byte and {@code separator} between bytes. */
    String format(String unknown, String separator) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < values.length; i++) {
            text.append(i == 0 ? "" : separator).append(isKnown(i) ? Text.hex(values[i], 2) : unknown);
        }
        return text.toString();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Cells that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return format("--", "");
    }
}
