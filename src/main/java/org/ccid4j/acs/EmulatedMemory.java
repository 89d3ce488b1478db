package org.ccid4j.acs;

import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.TagEmulator.Kind;

/**
 * The memory of an emulated tag as one run of bytes, over the short commands and the extended ones. Callers check the
 * range, and hold the reader.
 *
 * <p>The manual counts extended offsets from the tag's header, twelve bytes before the short ones start, but also calls
 * the header unreachable. So the shift between the two is measured before it is used.
 */
final class EmulatedMemory {
    /** The most whole pages that fit either write command. */
    static final int MAX_PIECE = 248;

    private static final int SHORT = 0x0060;
    private static final int EXTENDED = 0x0160;
    private static final int READ = 0x00;
    private static final int WRITE = 0x01;
    private static final int SHORT_REACH = 256;
    private static final int HEADER = 12;
    private static final int PROBE_SIZE = 48;

    private final ReaderChannel channel;
    private volatile OptionalInt shift = OptionalInt.empty();

    EmulatedMemory(ReaderChannel channel) {
        this.channel = channel;
    }

    Bytes read(Kind kind, int offset, int length) throws ReaderException {
        // A blank start does not tell the shift, and reading must not write: then the manual's is taken.
        int extendedShift = offset + length > SHORT_REACH ? measureShift().orElse(HEADER) : 0;
        Bytes data = Bytes.EMPTY;
        while (data.length() < length) {
            int at = offset + data.length();
            int size = pieceSize(at, length - data.length());
            data = data.concat(at < SHORT_REACH ? readShort(kind, at, size) : readExtended(at + extendedShift, size));
        }
        return data;
    }

    void write(Kind kind, int offset, Bytes data) throws ReaderException {
        int extendedShift = offset + data.length() > SHORT_REACH ? certainShift() : 0;
        for (int done = 0; done < data.length(); ) {
            int at = offset + done;
            Bytes piece = data.slice(done, done + pieceSize(at, data.length() - done));
            if (at < SHORT_REACH) {
                writeShort(kind, at, piece);
            } else {
                writePiece(EXTENDED, extendedAddress(at + extendedShift), at, piece);
            }
            done += piece.length();
        }
    }

    private static int pieceSize(int offset, int left) {
        return Math.min(Math.min(left, MAX_PIECE), offset < SHORT_REACH ? SHORT_REACH - offset : left);
    }

    /** Empty if the memory starts with a pattern that looks the same either way. */
    private OptionalInt measureShift() throws ReaderException {
        if (!shift.isPresent()) {
            Bytes start = readShort(Kind.TYPE_2, 0, HEADER + PROBE_SIZE);
            Bytes probe = readExtended(HEADER, PROBE_SIZE);
            boolean fromHeader = start.startsWith(probe);
            boolean fromData = start.slice(HEADER).equals(probe);
            if (!fromHeader && !fromData) {
                throw new MalformedDataException(
                        channel + " counts extended offsets in an unknown way, so only the first " + SHORT_REACH
                                + " bytes of its tag can be used",
                        probe);
            }
            if (fromHeader != fromData) {
                shift = OptionalInt.of(fromHeader ? HEADER : 0);
            }
        }
        return shift;
    }

    /** Breaks such a pattern for a moment, by changing one byte. */
    private int certainShift() throws ReaderException {
        if (!measureShift().isPresent()) {
            Bytes original = readShort(Kind.TYPE_2, HEADER, 1);
            writeShort(Kind.TYPE_2, HEADER, Bytes.of(original.get(0) ^ 0xFF));
            try {
                measureShift();
            } finally {
                writeShort(Kind.TYPE_2, HEADER, original);
            }
        }
        return shift.orElseThrow(
                () -> new ReaderException("The emulated tag of " + channel + " does not keep what is written to it"));
    }

    private Bytes readShort(Kind kind, int offset, int length) throws ReaderException {
        return readPiece(SHORT, Bytes.of(kind.code, offset), length);
    }

    private Bytes readExtended(int address, int length) throws ReaderException {
        return readPiece(EXTENDED, extendedAddress(address), length);
    }

    private void writeShort(Kind kind, int offset, Bytes data) throws ReaderException {
        writePiece(SHORT, Bytes.of(kind.code, offset), offset, data);
    }

    private static Bytes extendedAddress(int address) {
        return Bytes.of(Kind.TYPE_2.code, address >> 8, address & 0xFF);
    }

    private Bytes readPiece(int function, Bytes address, int length) throws ReaderException {
        Bytes request = Bytes.of(READ).concat(address).concat(Bytes.of(length));
        return channel.peripheral("Reading the emulated tag", function, request, length)
                .slice(0, length);
    }

    private void writePiece(int function, Bytes address, int offset, Bytes data) throws ReaderException {
        String action = "Writing the emulated tag at offset " + offset;
        Bytes request =
                Bytes.of(WRITE).concat(address).concat(Bytes.of(data.length())).concat(data);
        Bytes reply = channel.peripheral(action, function, request, 3);
        if (!Replies.endsInSuccess(reply)) {
            throw channel.unexpected(action, reply.slice(1));
        }
        // The related ACR1252U has been seen to write part of the data, and still say 90 00.
        if (reply.get(0) != data.length()) {
            throw new ReaderException(action + " failed on " + channel + ", which took " + reply.get(0) + " of "
                    + data.length() + " bytes");
        }
    }
}
