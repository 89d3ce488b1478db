package org.ccid4j.ccid;

import java.util.Optional;

/** The bulk-IN messages (CCID 1.1, section 6.2). Each prints as the specification names it. */
public enum ReplyType {
    DATA_BLOCK(0x80, "DataBlock"),
    SLOT_STATUS(0x81, "SlotStatus"),
    PARAMETERS(0x82, "Parameters"),
    ESCAPE(0x83, "Escape"),
    DATA_RATE_AND_CLOCK(0x84, "DataRateAndClockFrequency");

    private static final ReplyType[] ALL = values();

    private final int code;
    private final String label;

    ReplyType(int code, String label) {
        this.code = code;
        this.label = label;
    }

    /** The type with this bMessageType, if CCID defines one. */
    public static Optional<ReplyType> of(int code) {
        for (ReplyType type : ALL) {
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

    @Override
    public String toString() {
        return label;
    }
}
