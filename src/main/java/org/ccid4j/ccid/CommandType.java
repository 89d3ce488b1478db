package org.ccid4j.ccid;

import java.util.Optional;

/** The bulk-OUT messages (CCID 1.1, section 6.1). Each prints as the specification names it. */
public enum CommandType {
    SET_PARAMETERS(0x61, "SetParameters", ReplyType.PARAMETERS),
    ICC_POWER_ON(0x62, "IccPowerOn", ReplyType.DATA_BLOCK),
    ICC_POWER_OFF(0x63, "IccPowerOff", ReplyType.SLOT_STATUS),
    GET_SLOT_STATUS(0x65, "GetSlotStatus", ReplyType.SLOT_STATUS),
    SECURE(0x69, "Secure", ReplyType.DATA_BLOCK),
    T0_APDU(0x6A, "T0APDU", ReplyType.SLOT_STATUS),
    ESCAPE(0x6B, "Escape", ReplyType.ESCAPE),
    GET_PARAMETERS(0x6C, "GetParameters", ReplyType.PARAMETERS),
    RESET_PARAMETERS(0x6D, "ResetParameters", ReplyType.PARAMETERS),
    ICC_CLOCK(0x6E, "IccClock", ReplyType.SLOT_STATUS),
    XFR_BLOCK(0x6F, "XfrBlock", ReplyType.DATA_BLOCK),
    MECHANICAL(0x71, "Mechanical", ReplyType.SLOT_STATUS),
    ABORT(0x72, "Abort", ReplyType.SLOT_STATUS),
    SET_DATA_RATE_AND_CLOCK(0x73, "SetDataRateAndClockFrequency", ReplyType.DATA_RATE_AND_CLOCK);

    private final int code;
    private final String label;
    private final ReplyType replyType;

    CommandType(int code, String label, ReplyType replyType) {
        this.code = code;
        this.label = label;
        this.replyType = replyType;
    }

    /** The type with this bMessageType, if CCID defines one. */
    public static Optional<CommandType> of(int code) {
        for (CommandType type : values()) {
            if (type.code == code) {
                return Optional.of(type);
            }
        }
        return Optional.empty();
    }

    /** bMessageType. */
    public int code() {
        return code;
    }

    /** The reply that the specification prescribes. */
    public ReplyType replyType() {
        return replyType;
    }

    @Override
    public String toString() {
        return label;
    }
}
