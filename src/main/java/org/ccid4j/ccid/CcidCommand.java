package org.ccid4j.ccid;

import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * A message to a reader, not yet given a slot or a sequence number (CCID 1.1, section 6.1). The factories build each
 * type rightly; the constructor builds anything, for testing firmware.
 *
 * @param type bMessageType
 * @param specific the last three header bytes, whose meaning depends on the type
 * @param data what follows the header
 */
public record CcidCommand(CommandType type, Bytes specific, Bytes data) {
    private static final Bytes UNUSED = Bytes.of(0, 0, 0);
    private static final int CHANGE_GET_RESPONSE_CLASS = 0x01;
    private static final int CHANGE_ENVELOPE_CLASS = 0x02;

    /** What {@link #mechanical} asks a motorised reader to do. */
    public enum Movement {
        ACCEPT(1),
        EJECT(2),
        CAPTURE(3),
        LOCK(4),
        UNLOCK(5);

        private final int code;

        Movement(int code) {
            this.code = code;
        }
    }

    public CcidCommand {
        if (specific.length() != UNUSED.length()) {
            throw new IllegalArgumentException("a header has 3 specific bytes, not " + specific.length());
        }
    }

    public static CcidCommand powerOn(Voltage voltage) {
        return withArgument(CommandType.ICC_POWER_ON, voltage.code, Bytes.EMPTY);
    }

    public static CcidCommand powerOff() {
        return new CcidCommand(CommandType.ICC_POWER_OFF, UNUSED, Bytes.EMPTY);
    }

    public static CcidCommand getSlotStatus() {
        return new CcidCommand(CommandType.GET_SLOT_STATUS, UNUSED, Bytes.EMPTY);
    }

    /** A whole APDU or TPDU. */
    public static CcidCommand xfrBlock(Bytes data) {
        return new CcidCommand(CommandType.XFR_BLOCK, UNUSED, data);
    }

    /** A piece of an APDU, or a T=1 block whose answer may take {@code waitMultiplier} block waiting times (bBWI). */
    public static CcidCommand xfrBlock(int waitMultiplier, Chaining chaining, Bytes data) {
        return new CcidCommand(CommandType.XFR_BLOCK, Bytes.of(waitMultiplier, chaining.code, 0), data);
    }

    public static CcidCommand getParameters() {
        return new CcidCommand(CommandType.GET_PARAMETERS, UNUSED, Bytes.EMPTY);
    }

    public static CcidCommand resetParameters() {
        return new CcidCommand(CommandType.RESET_PARAMETERS, UNUSED, Bytes.EMPTY);
    }

    public static CcidCommand setParameters(ProtocolParameters parameters) {
        return withArgument(CommandType.SET_PARAMETERS, parameters.protocol().number(), parameters.bytes());
    }

    public static CcidCommand escape(Bytes data) {
        return new CcidCommand(CommandType.ESCAPE, UNUSED, data);
    }

    public static CcidCommand restartClock() {
        return withArgument(CommandType.ICC_CLOCK, 0, Bytes.EMPTY);
    }

    public static CcidCommand stopClock() {
        return withArgument(CommandType.ICC_CLOCK, 1, Bytes.EMPTY);
    }

    /** Changes the class bytes of the GET RESPONSE and ENVELOPE that a reader sends by itself; empty leaves one alone. */
    public static CcidCommand t0Apdu(OptionalInt getResponseClass, OptionalInt envelopeClass) {
        int changes = (getResponseClass.isPresent() ? CHANGE_GET_RESPONSE_CLASS : 0)
                | (envelopeClass.isPresent() ? CHANGE_ENVELOPE_CLASS : 0);
        Bytes specific = Bytes.of(changes, getResponseClass.orElse(0), envelopeClass.orElse(0));
        return new CcidCommand(CommandType.T0_APDU, specific, Bytes.EMPTY);
    }

    /** A PIN pad operation: {@code data} is bPINOperation followed by its structure. */
    public static CcidCommand secure(int waitMultiplier, Chaining chaining, Bytes data) {
        return new CcidCommand(CommandType.SECURE, Bytes.of(waitMultiplier, chaining.code, 0), data);
    }

    public static CcidCommand mechanical(Movement movement) {
        return withArgument(CommandType.MECHANICAL, movement.code, Bytes.EMPTY);
    }

    /** The bulk half of an abort. */
    public static CcidCommand abort() {
        return new CcidCommand(CommandType.ABORT, UNUSED, Bytes.EMPTY);
    }

    public static CcidCommand setDataRateAndClock(DataRateAndClock setting) {
        Bytes data = LittleEndian.dword(setting.clockKilohertz()).concat(LittleEndian.dword(setting.dataRate()));
        return new CcidCommand(CommandType.SET_DATA_RATE_AND_CLOCK, UNUSED, data);
    }

    /** Reads a frame, leaving out its slot and sequence number (bytes 5 and 6). */
    public static CcidCommand decode(Bytes frame) throws MalformedDataException {
        Bytes data = Frames.data(frame);
        CommandType type = CommandType.of(frame.get(0)).orElseThrow(() -> Frames.unknownType(frame, "command"));
        return new CcidCommand(type, frame.slice(Frames.SPECIFIC, Frames.HEADER_SIZE), data);
    }

    /** The frame on the wire. */
    public Bytes encode(int slot, int sequence) {
        if ((slot | sequence) >>> 8 != 0) {
            throw new IllegalArgumentException("bSlot and bSeq go from 0 to 255, not " + slot + " and " + sequence);
        }
        byte[] frame = new byte[Frames.HEADER_SIZE + data.length()];
        frame[0] = (byte) type.code();
        for (int i = 0; i < Integer.BYTES; i++) {
            frame[Frames.LENGTH + i] = (byte) (data.length() >> (8 * i));
        }
        frame[Frames.SLOT] = (byte) slot;
        frame[Frames.SEQUENCE] = (byte) sequence;
        specific.copyTo(frame, Frames.SPECIFIC);
        data.copyTo(frame, Frames.HEADER_SIZE);
        return Bytes.of(frame);
    }

    /** The type and the length. The data is left out, since it may be a key or a PIN. */
    @Override
    public String toString() {
        return data.isEmpty() ? type.toString() : type + " of " + data.length() + " bytes";
    }

    private static CcidCommand withArgument(CommandType type, int argument, Bytes data) {
        return new CcidCommand(type, Bytes.of(argument, 0, 0), data);
    }
}
