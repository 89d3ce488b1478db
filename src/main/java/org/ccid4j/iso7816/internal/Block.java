package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/**
 * A T=1 block with the node address 00 (ISO 7816-3, section 11.3).
 *
 * @param pcb the protocol control byte
 * @param field the information field
 */
record Block(int pcb, Bytes field) {
    static final int RESYNCH = 0xC0;
    static final int IFS = 0xC1;
    static final int ABORT = 0xC2;
    static final int WTX = 0xC3;

    static final int NO_ERROR = 0;
    static final int CHECKSUM_ERROR = 1;
    static final int OTHER_ERROR = 2;

    static final int PROLOGUE_SIZE = 3;

    private static final int KIND = 0xC0;
    private static final int RECEIVE_READY = 0x80;
    private static final int RESPONSE = 0x20;
    private static final int MORE = 0x20;
    private static final int SEND_SEQUENCE_BIT = 6;
    private static final int RECEIVE_SEQUENCE_BIT = 4;

    static Block information(int sequence, boolean more, Bytes field) {
        return new Block(sequence << SEND_SEQUENCE_BIT | (more ? MORE : 0), field);
    }

    static Block receiveReady(int expectedSequence, int error) {
        return new Block(RECEIVE_READY | expectedSequence << RECEIVE_SEQUENCE_BIT | error, Bytes.EMPTY);
    }

    /** Bytes after the checksum are noise on the line, and are dropped. */
    static Block decode(Bytes bytes, Checksum checksum) throws BadBlockException {
        int end = PROLOGUE_SIZE + (bytes.length() < PROLOGUE_SIZE ? 0 : bytes.get(2));
        if (bytes.length() < end + checksum.size()) {
            throw new BadBlockException("a block that ends after " + bytes.length() + " bytes", false);
        }
        if (!bytes.slice(end).startsWith(checksum.of(bytes.slice(0, end)))) {
            throw new BadBlockException("a block with a wrong " + checksum, true);
        }
        if (bytes.get(0) != 0) {
            throw new BadBlockException("a block for node address " + Text.hex(bytes.get(0), 2), false);
        }
        Block block = new Block(bytes.get(1), bytes.slice(PROLOGUE_SIZE, end));
        if (!block.isWellFormed()) {
            throw new BadBlockException("a malformed " + block, false);
        }
        return block;
    }

    Bytes encode(Checksum checksum) {
        Bytes body = Bytes.of(0, pcb, field.length()).concat(field);
        return body.concat(checksum.of(body));
    }

    boolean isInformation() {
        return pcb < RECEIVE_READY;
    }

    boolean isReceiveReady() {
        return (pcb & KIND) == RECEIVE_READY;
    }

    /** N(S) of an I-block, or N(R) of an R-block. */
    int sequence() {
        return (pcb >> (isInformation() ? SEND_SEQUENCE_BIT : RECEIVE_SEQUENCE_BIT)) & 1;
    }

    /** Whether this is an I-block that the next one continues. */
    boolean hasMore() {
        return isInformation() && (pcb & MORE) != 0;
    }

    /** The S-block that answers this request. */
    Block response() {
        return new Block(pcb | RESPONSE, field);
    }

    /** The field is left out, since it may be a key or a PIN. */
    @Override
    public String toString() {
        return "block with PCB " + Text.hex(pcb, 2) + " and " + field.length() + " bytes";
    }

    private boolean isWellFormed() {
        if (isInformation()) {
            return field.length() <= T1.MAX_FIELD;
        }
        if (isReceiveReady()) {
            return field.isEmpty() && (pcb & MORE) == 0;
        }
        return switch (pcb & ~RESPONSE) {
            case RESYNCH, ABORT -> field.isEmpty();
            case IFS -> field.length() == 1 && field.get(0) >= 1 && field.get(0) <= T1.MAX_FIELD;
            case WTX -> field.length() == 1;
            default -> false;
        };
    }
}
