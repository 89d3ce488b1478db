package org.ccid4j.sim;

import java.io.ByteArrayOutputStream;
import java.util.function.Function;
import org.ccid4j.Bytes;

/** Joins and cuts APDUs at the extended level (CCID 1.1, sections 6.1.4 and 6.2.1). */
final class ApduChain {
    private static final int WHOLE = 0x00;
    private static final int FIRST = 0x01;
    private static final int LAST = 0x02;
    private static final int MIDDLE = 0x03;
    private static final int CONTINUE = 0x10;

    /** Header, extended Lc, 65,535 bytes of data and extended Le. */
    static final int LONGEST_APDU = 65_544;

    private final int pieceSize;
    private final ByteArrayOutputStream command = new ByteArrayOutputStream();
    private Bytes response = Bytes.EMPTY;
    private int sent;

    ApduChain(int pieceSize) {
        this.pieceSize = pieceSize;
    }

    Outcome accept(int level, Bytes piece, Function<Bytes, Outcome> card) {
        if (level == CONTINUE && sent < response.length()) {
            return piece.isEmpty() ? nextPiece() : refuse(Ccid.BAD_LENGTH);
        }
        if (level == WHOLE || level == FIRST) {
            clear();
        } else if ((level != MIDDLE && level != LAST) || command.size() == 0) {
            return refuse(Ccid.BAD_LEVEL_PARAMETER);
        }
        command.writeBytes(piece.toArray());
        if (command.size() == 0 || command.size() > LONGEST_APDU) {
            return refuse(Ccid.BAD_LENGTH);
        }
        if (level == FIRST || level == MIDDLE) {
            return Outcome.done(CONTINUE, Bytes.EMPTY);
        }
        Bytes apdu = Bytes.of(command.toByteArray());
        clear();
        Outcome outcome = card.apply(apdu);
        if (outcome.data().length() <= pieceSize) {
            return outcome;
        }
        response = outcome.data();
        return nextPiece();
    }

    void clear() {
        command.reset();
        response = Bytes.EMPTY;
        sent = 0;
    }

    private Outcome nextPiece() {
        int from = sent;
        sent = Math.min(from + pieceSize, response.length());
        int later = sent == response.length() ? LAST : MIDDLE;
        return Outcome.done(from == 0 ? FIRST : later, response.slice(from, sent));
    }

    private Outcome refuse(int error) {
        clear();
        return Outcome.failure(error);
    }
}
