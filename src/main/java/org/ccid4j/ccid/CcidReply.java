package org.ccid4j.ccid;

import java.util.Locale;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;

/**
 * A message from a reader (CCID 1.1, section 6.2).
 *
 * @param type bMessageType
 * @param slot bSlot
 * @param sequence bSeq
 * @param status bStatus
 * @param error bError, which is an error code only if {@link #failed()}
 * @param specific the last header byte, whose meaning depends on the type
 * @param data what follows the header
 */
public record CcidReply(ReplyType type, int slot, int sequence, int status, int error, int specific, Bytes data) {
    /** The length of the header of every command and reply. */
    public static final int HEADER_SIZE = Frames.HEADER_SIZE;

    private static final int CARD_MASK = 0x03;
    private static final int OUTCOME_MASK = 0xC0;
    private static final int FAILED = 0x40;
    private static final int TIME_EXTENSION = 0x80;

    /** Reads a frame. Bytes beyond its dwLength are padding, and are dropped. */
    public static CcidReply decode(Bytes frame) throws MalformedDataException {
        Bytes data = Frames.data(frame);
        ReplyType type = ReplyType.of(frame.get(0)).orElse(null);
        if (type == null) {
            throw Frames.unknownType(frame, "reply");
        }
        int at = Frames.SPECIFIC;
        return new CcidReply(
                type,
                frame.get(Frames.SLOT),
                frame.get(Frames.SEQUENCE),
                frame.get(at),
                frame.get(at + 1),
                frame.get(at + 2),
                data);
    }

    /** Only bStatus decides: the ACR122U puts 81 or FE into bError when it succeeds. */
    public boolean failed() {
        return (status & FAILED) != 0;
    }

    /** Whether this only asks for patience, and the real reply is still to come. */
    public boolean isTimeExtension() {
        return (status & OUTCOME_MASK) == TIME_EXTENSION;
    }

    public CardStatus cardStatus() {
        return switch (status & CARD_MASK) {
            case 0 -> CardStatus.ACTIVE;
            case 1 -> CardStatus.INACTIVE;
            default -> CardStatus.ABSENT;
        };
    }

    /** What {@link #error()} means, such as "FE (card mute or absent)". */
    public String errorText() {
        return Text.hex(error, 2) + " (" + SlotErrors.describe(error) + ")";
    }

    /** Which piece a DataBlock holds; empty if its bChainParameter has no meaning. */
    public Optional<Chaining> chaining() {
        return Chaining.of(specific);
    }

    /** The content of a Parameters reply. */
    public ProtocolParameters parameters() throws MalformedDataException {
        return ProtocolParameters.parse(specific, data);
    }

    /** The content of a DataRateAndClockFrequency reply. */
    public DataRateAndClock dataRateAndClock() throws MalformedDataException {
        if (data.length() != 2 * Integer.BYTES) {
            throw new MalformedDataException("A clock and a data rate take 8 bytes, not " + data.length(), data);
        }
        return new DataRateAndClock(LittleEndian.dword(data, 0), LittleEndian.dword(data, Integer.BYTES));
    }

    /** The header in words. The data is left out, since it may be secret. */
    @Override
    public String toString() {
        String outcome = failed() ? "failed with " + errorText() : isTimeExtension() ? "time extension" : "done";
        return type + " of " + data.length() + " bytes, slot " + slot + ", sequence " + sequence + ", " + outcome
                + ", card " + cardStatus().name().toLowerCase(Locale.ROOT);
    }
}
