package org.ccid4j.ccid.internal;

import java.io.ByteArrayOutputStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.Chaining;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.ReplyType;

/** Short and extended APDU level, with chaining in both directions (CCID 1.1, section 6.1.4). */
final class ApduTransport implements Transport {
    /** A header, a three-byte Lc, 65,535 data bytes and a two-byte Le. */
    private static final int MAX_COMMAND = 65_544;

    private static final int MAX_RESPONSE = 65_538;
    private static final int MAX_EMPTY_PIECES = 8;

    private final SlotLink link;
    private final int pieceSize;
    private final boolean chains;

    ApduTransport(SlotLink link) {
        this.link = link;
        this.pieceSize = link.address().ccidInterface().maxDataLength();
        this.chains = link.address().ccidInterface().level() == ExchangeLevel.EXTENDED_APDU;
    }

    @Override
    public Bytes transmit(Bytes command, BlockExchange card) throws ReaderException {
        int limit = chains ? MAX_COMMAND : pieceSize;
        if (command.length() > limit) {
            throw new NotSupportedException(link + " takes APDUs of at most " + limit + " bytes, not "
                    + command.length() + ". Nothing was sent.");
        }
        CcidReply reply =
                command.length() <= pieceSize ? card.send(CcidCommand.xfrBlock(command)) : sendPieces(command, card);
        // Some short-APDU readers chain long responses too, though their descriptor does not say so.
        return continues(reply) ? receivePieces(reply, card) : reply.data();
    }

    private CcidReply sendPieces(Bytes command, BlockExchange card) throws ReaderException {
        int offset = 0;
        for (; command.length() - offset > pieceSize; offset += pieceSize) {
            Chaining position = offset == 0 ? Chaining.FIRST : Chaining.MIDDLE;
            CcidReply reply = card.send(CcidCommand.xfrBlock(0, position, command.slice(offset, offset + pieceSize)));
            if (!reply.data().isEmpty()) {
                // The card has refused the command before its end.
                return reply;
            }
        }
        return card.send(CcidCommand.xfrBlock(0, Chaining.LAST, command.slice(offset)));
    }

    private Bytes receivePieces(CcidReply first, BlockExchange card) throws ReaderException {
        ByteArrayOutputStream response = new ByteArrayOutputStream();
        int emptyPieces = 0;
        for (CcidReply reply = first; ; reply = card.send(CcidCommand.xfrBlock(0, Chaining.CONTINUE, Bytes.EMPTY))) {
            Bytes piece = reply.data();
            if (response.size() + piece.length() > MAX_RESPONSE
                    || (piece.isEmpty() && ++emptyPieces > MAX_EMPTY_PIECES)) {
                throw new MalformedDataException(
                        link + " does not end its response; the limit is " + MAX_RESPONSE + " bytes");
            }
            response.write(piece.toArray(), 0, piece.length());
            if (!continues(reply)) {
                return Bytes.of(response.toByteArray());
            }
        }
    }

    private static boolean continues(CcidReply reply) {
        Chaining position = reply.chaining().orElse(Chaining.WHOLE);
        return reply.type() == ReplyType.DATA_BLOCK && (position == Chaining.FIRST || position == Chaining.MIDDLE);
    }
}
