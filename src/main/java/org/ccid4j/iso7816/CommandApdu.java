package org.ccid4j.iso7816;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** A command to a card (ISO 7816-4, section 5.1), in short or extended form. */
public final class CommandApdu {
    private static final int HEADER_SIZE = 4;
    private static final int MAX_SHORT_DATA = 255;
    private static final int MAX_SHORT_NE = 256;
    private static final int MAX_DATA = 65_535;
    private static final int MAX_NE = 65_536;

    private final Bytes header;
    private final Bytes data;
    private final int ne;
    private final boolean extended;

    private CommandApdu(Bytes header, Bytes data, int ne, boolean extended) {
        this.header = header;
        this.data = data;
        this.ne = ne;
        this.extended = extended || data.length() > MAX_SHORT_DATA || ne > MAX_SHORT_NE;
    }

    /** A command that has no data and expects none. */
    public static CommandApdu of(int cla, int ins, int p1, int p2) {
        return new CommandApdu(Bytes.of(cla, ins, p1, p2), Bytes.EMPTY, 0, false);
    }

    /**
     * Reads a command written as for {@link Bytes#hex}.
     *
     * @throws IllegalArgumentException if the text is not hex, or its lengths do not add up
     */
    public static CommandApdu hex(String text) {
        Bytes bytes = Bytes.hex(text);
        return tryParse(bytes)
                .orElseThrow(() -> new IllegalArgumentException("these " + bytes.length()
                        + " bytes are no APDU: it takes CLA INS P1 P2, then Lc and as many data bytes, then Le"));
    }

    /** The command that {@code bytes} encode; empty if they are too few or their lengths do not add up. */
    public static Optional<CommandApdu> tryParse(Bytes bytes) {
        int body = bytes.length() - HEADER_SIZE;
        if (body < 0) {
            return Optional.empty();
        }
        Bytes header = bytes.slice(0, HEADER_SIZE);
        boolean extended = body > 1 && bytes.get(HEADER_SIZE) == 0;
        int width = extended ? 2 : 1;
        int offset = extended ? HEADER_SIZE + 1 : HEADER_SIZE;
        Bytes data = Bytes.EMPTY;
        if (bytes.length() > offset + width) {
            int lc = number(bytes, offset, width);
            offset += width + lc;
            if (lc == 0 || offset > bytes.length()) {
                return Optional.empty();
            }
            data = bytes.slice(offset - lc, offset);
        }
        if (offset == bytes.length()) {
            return Optional.of(new CommandApdu(header, data, 0, extended));
        }
        if (offset + width != bytes.length()) {
            return Optional.empty();
        }
        int le = number(bytes, offset, width);
        return Optional.of(new CommandApdu(header, data, le == 0 ? 1 << (8 * width) : le, extended));
    }

    /** This command with up to 65,535 bytes of data, in the shortest form that holds it. */
    public CommandApdu withData(Bytes data) {
        if (data.length() > MAX_DATA) {
            throw new IllegalArgumentException("an APDU holds at most 65535 data bytes, not " + data.length());
        }
        return new CommandApdu(header, data, ne, false);
    }

    /** This command expecting up to {@code ne} bytes: 0 for none, 256 for Le 00, at most 65,536. */
    public CommandApdu withNe(int ne) {
        if (ne < 0 || ne > MAX_NE) {
            throw new IllegalArgumentException("an APDU expects 0 to 65536 bytes, not " + ne);
        }
        return new CommandApdu(header, data, ne, false);
    }

    public int cla() {
        return header.get(0);
    }

    public int ins() {
        return header.get(1);
    }

    public int p1() {
        return header.get(2);
    }

    public int p2() {
        return header.get(3);
    }

    public Bytes data() {
        return data;
    }

    /** The most response bytes expected; 0 if there is no Le. */
    public int ne() {
        return ne;
    }

    /** Whether the lengths take two bytes each. */
    public boolean isExtended() {
        return extended;
    }

    /** The encoded command. One that was parsed gives back the same bytes. */
    public Bytes bytes() {
        Bytes bytes = extended ? header.concat(Bytes.of(0)) : header;
        if (!data.isEmpty()) {
            bytes = bytes.concat(lengthField(data.length())).concat(data);
        }
        return ne == 0 ? bytes : bytes.concat(lengthField(ne));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CommandApdu that && bytes().equals(that.bytes());
    }

    @Override
    public int hashCode() {
        return bytes().hashCode();
    }

    /** The header and the lengths. The data is left out, since it may be a key or a PIN. */
    @Override
    public String toString() {
        return "APDU " + header + " with " + data.length() + " data bytes, expecting " + ne;
    }

    private Bytes lengthField(int length) {
        return extended ? Bytes.of(length >> 8 & 0xFF, length & 0xFF) : Bytes.of(length & 0xFF);
    }

    private static int number(Bytes bytes, int offset, int width) {
        return width == 1 ? bytes.get(offset) : bytes.get(offset) << 8 | bytes.get(offset + 1);
    }
}
