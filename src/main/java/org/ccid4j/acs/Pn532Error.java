package org.ccid4j.acs;

import java.util.Optional;

/** The error codes of the PN532 (ACR122U manual, appendix D). */
public enum Pn532Error {
    TIMEOUT(0x01, "the tag did not answer"),
    CRC(0x02, "wrong CRC"),
    PARITY(0x03, "wrong parity"),
    BIT_COUNT(0x04, "wrong bit count in anticollision or select"),
    MIFARE_FRAMING(0x05, "MIFARE framing error"),
    BIT_COLLISION(0x06, "abnormal bit collision"),
    BUFFER_TOO_SMALL(0x07, "the communication buffer is too small"),
    RF_BUFFER_OVERFLOW(0x09, "the RF buffer overflowed"),
    NO_PEER_FIELD(0x0A, "the peer did not switch its field on in time"),
    RF_PROTOCOL(0x0B, "RF protocol error"),
    OVERHEATED(0x0D, "the chip overheated and switched its antenna off"),
    INTERNAL_BUFFER_OVERFLOW(0x0E, "an internal buffer overflowed"),
    INVALID_PARAMETER(0x10, "invalid parameter"),
    DEP_COMMAND_UNSUPPORTED(0x12, "the DEP command is not supported in target mode"),
    MALFORMED_FRAME(0x13, "the frame breaks its protocol"),
    AUTHENTICATION_FAILED(0x14, "MIFARE authentication failed"),
    WRONG_UID_CHECK_BYTE(0x23, "wrong UID check byte"),
    INVALID_DEP_STATE(0x25, "the DEP state forbids this"),
    NOT_ALLOWED(0x26, "not allowed in this configuration"),
    WRONG_CONTEXT(0x27, "not acceptable in this context, as with no tag selected"),
    RELEASED(0x29, "released by the initiator"),
    CARD_SWAPPED(0x2A, "the type B card was swapped"),
    CARD_VANISHED(0x2B, "the type B card has gone"),
    NFCID3_MISMATCH(0x2C, "the NFCID3 does not match"),
    OVER_CURRENT(0x2D, "over-current"),
    NAD_MISSING(0x2E, "the DEP frame has no NAD"),
    /** A code that no manual lists. */
    OTHER(-1, "not in the manual");

    /** The two bits above it flag a NAD and more data. */
    static final int CODE_MASK = 0x3F;

    /** What ACS's manual prints for the code that libnfc has as 09. */
    private static final int RF_BUFFER_OVERFLOW_AS_PRINTED = 0x08;

    private final int code;
    private final String meaning;

    Pn532Error(int code, String meaning) {
        this.code = code;
        this.meaning = meaning;
    }

    /** The error in a status byte; empty if it says success. */
    public static Optional<Pn532Error> of(int status) {
        int code = status & CODE_MASK;
        for (Pn532Error error : values()) {
            if (error.code == code || (error == RF_BUFFER_OVERFLOW && code == RF_BUFFER_OVERFLOW_AS_PRINTED)) {
                return Optional.of(error);
            }
        }
        return code == 0 ? Optional.empty() : Optional.of(OTHER);
    }

    String meaning() {
        return meaning;
    }
}
