package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;

/**
 * Maps APDUs to the TPDUs of T=0 (ISO 7816-3, section 12.2). The reader handles the procedure bytes, and
 * {@link FollowUps} the statuses 61xx and 6Cxx.
 */
public final class T0 {
    private static final int HEADER_SIZE = 5;
    private static final int MAX_DATA = 255;
    private static final int ENVELOPE = 0xC2;
    private static final int FURTHER_CHANNELS = 0x40;
    private static final int FURTHER_CHANNEL_BITS = 0x4F;
    private static final int FIRST_CHANNEL_BITS = 0x03;
    private static final int MORE_DATA = 0x61;
    private static final int UNKNOWN_INSTRUCTION = 0x6D;
    private static final int UNKNOWN_CLASS = 0x6E;
    private static final Bytes SUCCESS = Bytes.of(0x90, 0x00);

    private final String cardName;
    private final int segmentSize;

    /**
     * For a reader that sends TPDUs of up to {@code tpduLimit} bytes.
     *
     * @param cardName starts error messages, such as "The card in ..."
     */
    public T0(String cardName, int tpduLimit) {
        this.cardName = cardName;
        this.segmentSize = Math.min(MAX_DATA, tpduLimit - HEADER_SIZE);
    }

    /** The card's first response to {@code command}. Bytes that are no APDU pass unchanged. */
    public Bytes transmit(Bytes command, Transceiver line) throws ReaderException {
        CommandApdu apdu = CommandApdu.tryParse(command).orElse(null);
        if (apdu == null) {
            return line.transceive(command);
        }
        if (apdu.data().length() > MAX_DATA) {
            return sendEnveloped(apdu, line);
        }
        // P3 00 asks for 256 bytes, and the card announces any more with 61xx.
        int p3 = apdu.data().isEmpty()
                ? (apdu.ne() > MAX_DATA ? 0 : apdu.ne())
                : apdu.data().length();
        return line.transceive(
                Bytes.of(apdu.cla(), apdu.ins(), apdu.p1(), apdu.p2(), p3).concat(apdu.data()));
    }

    /** Cases 3E.2 and 4E.2: the whole APDU travels as the data of ENVELOPE commands, and an empty one ends it. */
    private Bytes sendEnveloped(CommandApdu apdu, Transceiver line) throws ReaderException {
        // In a proprietary class, C2 could be any command.
        int cla = apdu.cla() & ((apdu.cla() & FURTHER_CHANNELS) == 0 ? FIRST_CHANNEL_BITS : FURTHER_CHANNEL_BITS);
        Bytes whole = apdu.bytes();
        for (int offset = 0; offset < whole.length(); offset += segmentSize) {
            Bytes segment = whole.slice(offset, Math.min(whole.length(), offset + segmentSize));
            Bytes reply = line.transceive(
                    Bytes.of(cla, ENVELOPE, 0, 0, segment.length()).concat(segment));
            if (offset == 0 && lacksEnvelope(reply)) {
                throw new NotSupportedException(cardName + " speaks T=0 and does not take ENVELOPE, so the limit is "
                        + MAX_DATA + " data bytes, not " + apdu.data().length() + ". The command did not run.");
            }
            if (!reply.equals(SUCCESS)) {
                return reply;
            }
        }
        return line.transceive(Bytes.of(cla, ENVELOPE, 0, 0, 0));
    }

    /** A card that answers the first segment with data has taken it for a command of its own. */
    private static boolean lacksEnvelope(Bytes reply) {
        return reply.length() != SUCCESS.length()
                || reply.get(0) == UNKNOWN_INSTRUCTION
                || reply.get(0) == UNKNOWN_CLASS
                || reply.get(0) == MORE_DATA;
    }
}
