package org.ccid4j.sim;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** The card's end of T=1 (ISO 7816-3, section 11). */
final class T1Card {
    static final int DEFAULT_FIELD = 32;
    static final int MAX_FIELD = 254;

    private static final int PROLOGUE = 3;
    private static final int I_SEQUENCE_SHIFT = 6;
    private static final int MORE = 0x20;
    private static final int I_RESERVED = 0x1F;
    private static final int R_BLOCK = 0x80;
    private static final int R_SEQUENCE_SHIFT = 4;
    private static final int CHECKSUM_ERROR = 0x01;
    private static final int OTHER_ERROR = 0x02;
    private static final int RESYNCH = 0xC0;
    private static final int IFS = 0xC1;
    private static final int ABORT = 0xC2;
    private static final int WTX = 0xC3;
    private static final int RESPONSE = 0x20;
    private static final int CRC_POLYNOMIAL = 0x8408;

    private record Block(int pcb, Bytes field) {}

    /** A request of the card's, and the block that waits for the host's response to it. */
    private record Exchange(Block request, Block held) {}

    private final UnaryOperator<Bytes> applet;
    private final AtrTerms terms;
    private final ClassDescriptor reader;
    private final ByteArrayOutputStream command = new ByteArrayOutputStream();
    private final Set<Fault.Kind> disturbances = EnumSet.noneOf(Fault.Kind.class);
    private final Deque<Block> requests = new ArrayDeque<>();
    private Bytes unsent = Bytes.EMPTY;
    private Bytes lastOnTheLine = Bytes.EMPTY;
    private @Nullable Block unacknowledged;
    private @Nullable Exchange open;
    private int sendSequence;
    private int receiveSequence;
    private int ifsc;
    private int ifsd;

    T1Card(UnaryOperator<Bytes> applet, AtrTerms terms, ClassDescriptor reader) {
        this.applet = applet;
        this.terms = terms;
        this.reader = reader;
        restart();
    }

    /** Lets a fault strike the next exchange. */
    void disturb(Fault.Effect effect) {
        if (effect.kind() != Fault.Kind.BLOCK_WTX && effect.kind() != Fault.Kind.BLOCK_IFS) {
            disturbances.add(effect.kind());
            return;
        }
        Block request = new Block(effect.kind() == Fault.Kind.BLOCK_WTX ? WTX : IFS, Bytes.of(effect.amount()));
        if (!requests.contains(request)) {
            requests.add(request);
        }
    }

    Bytes exchange(Bytes received) {
        Block answer = answer(received);
        if (answer.pcb() < RESYNCH && !requests.isEmpty()) {
            open = new Exchange(requests.remove(), answer);
            answer = open.request();
        }
        int nad = received.get(0);
        Bytes body = Bytes.of(
                        (nad << 4 | nad >> 4) & 0x77,
                        answer.pcb(),
                        answer.field().length())
                .concat(answer.field());
        Bytes block = body.concat(checksum(body));
        Bytes sent =
                disturbances.contains(Fault.Kind.BLOCK_REPEATED) && !lastOnTheLine.isEmpty() ? lastOnTheLine : block;
        if (disturbances.contains(Fault.Kind.BLOCK_CORRUPTED)) {
            sent = Wire.with(sent, sent.length() - 1, ~sent.get(sent.length() - 1));
        }
        disturbances.clear();
        lastOnTheLine = block;
        return sent;
    }

    private Block answer(Bytes received) {
        int end = received.length() - checksumSize();
        if (end < PROLOGUE || end != PROLOGUE + received.get(2)) {
            return complaint(OTHER_ERROR);
        }
        if (!checksum(received.slice(0, end)).equals(received.slice(end))
                || disturbances.contains(Fault.Kind.BLOCK_REJECTED)) {
            return complaint(CHECKSUM_ERROR);
        }
        Block block = new Block(received.get(1), received.slice(PROLOGUE, end));
        if (block.equals(new Block(RESYNCH, Bytes.EMPTY))) {
            restart();
            return responseTo(block);
        }
        if (open != null) {
            return conclude(open, block);
        }
        if (block.pcb() < R_BLOCK) {
            return information(block);
        }
        return block.pcb() < RESYNCH ? ready(block) : supervisory(block);
    }

    private Block information(Block block) {
        if (block.pcb() >> I_SEQUENCE_SHIFT != receiveSequence
                || (block.pcb() & I_RESERVED) != 0
                || block.field().length() > ifsc
                || command.size() > ApduChain.LONGEST_APDU
                || !unsent.isEmpty()) {
            return complaint(OTHER_ERROR);
        }
        receiveSequence ^= 1;
        unacknowledged = null;
        command.writeBytes(block.field().toArray());
        if ((block.pcb() & MORE) != 0) {
            return acknowledgement(0);
        }
        Bytes apdu = Bytes.of(command.toByteArray());
        command.reset();
        unsent = applet.apply(apdu);
        return nextPiece();
    }

    private Block ready(Block block) {
        if (!block.field().isEmpty() || (block.pcb() & MORE) != 0) {
            return complaint(OTHER_ERROR);
        }
        if ((block.pcb() >> R_SEQUENCE_SHIFT & 1) == sendSequence) {
            return unsent.isEmpty() ? acknowledgement(0) : nextPiece();
        }
        return unacknowledged != null ? unacknowledged : complaint(OTHER_ERROR);
    }

    private Block supervisory(Block block) {
        int size = block.field().length() == 1 ? block.field().get(0) : 0;
        if (block.pcb() == IFS && size >= 1 && size <= MAX_FIELD) {
            ifsd = size;
        } else if (block.equals(new Block(ABORT, Bytes.EMPTY))) {
            dropChains();
        } else {
            return complaint(OTHER_ERROR);
        }
        return responseTo(block);
    }

    private Block conclude(Exchange exchange, Block block) {
        if (!block.equals(responseTo(exchange.request()))) {
            return exchange.request();
        }
        if (exchange.request().pcb() == IFS) {
            ifsc = exchange.request().field().get(0);
        }
        open = null;
        return exchange.held();
    }

    private Block nextPiece() {
        Bytes piece = Wire.head(unsent, Math.min(ifsd, reader.maxPayload() - PROLOGUE - checksumSize()));
        unsent = unsent.slice(piece.length());
        unacknowledged = new Block(sendSequence << I_SEQUENCE_SHIFT | (unsent.isEmpty() ? 0 : MORE), piece);
        sendSequence ^= 1;
        return unacknowledged;
    }

    private Block complaint(int error) {
        return open != null ? open.request() : acknowledgement(error);
    }

    private Block acknowledgement(int error) {
        return new Block(R_BLOCK | receiveSequence << R_SEQUENCE_SHIFT | error, Bytes.EMPTY);
    }

    private static Block responseTo(Block request) {
        return new Block(request.pcb() | RESPONSE, request.field());
    }

    private void restart() {
        dropChains();
        open = null;
        sendSequence = 0;
        receiveSequence = 0;
        ifsc = terms.ifsc();
        boolean automatic = reader.has(ClassDescriptor.NEGOTIATES_IFSD) && reader.maxIfsd() > 0;
        ifsd = automatic ? Math.min(reader.maxIfsd(), MAX_FIELD) : DEFAULT_FIELD;
    }

    private void dropChains() {
        command.reset();
        unsent = Bytes.EMPTY;
        unacknowledged = null;
    }

    private int checksumSize() {
        return terms.usesCrc() ? 2 : 1;
    }

    /** The CRC is the one that libccid computes: it starts at FFFF, is not inverted, and goes high byte first. */
    private Bytes checksum(Bytes body) {
        if (!terms.usesCrc()) {
            return Bytes.of(Wire.xor(body));
        }
        int crc = 0xFFFF;
        for (int i = 0; i < body.length(); i++) {
            crc ^= body.get(i);
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc >> 1) ^ ((crc & 1) != 0 ? CRC_POLYNOMIAL : 0);
            }
        }
        return Wire.be16(crc);
    }
}
