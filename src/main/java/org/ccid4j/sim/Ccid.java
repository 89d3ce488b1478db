package org.ccid4j.sim;

/** The codes of CCID 1.1, section 6. */
final class Ccid {
    static final int SET_PARAMETERS = 0x61;
    static final int ICC_POWER_ON = 0x62;
    static final int ICC_POWER_OFF = 0x63;
    static final int GET_SLOT_STATUS = 0x65;
    static final int SECURE = 0x69;
    static final int ESCAPE = 0x6B;
    static final int GET_PARAMETERS = 0x6C;
    static final int RESET_PARAMETERS = 0x6D;
    static final int XFR_BLOCK = 0x6F;
    static final int ABORT = 0x72;
    static final int SET_DATA_RATE = 0x73;

    static final int ICC_ACTIVE = 0;
    static final int ICC_INACTIVE = 1;
    static final int ICC_ABSENT = 2;
    static final int ICC_MASK = 0x03;
    static final int FAILED = 0x40;
    static final int TIME_EXTENSION = 0x80;

    // An error below 0x80 is the offset of the field at fault.
    static final int NOT_SUPPORTED = 0x00;
    static final int BAD_LENGTH = 0x01;
    static final int BAD_SLOT = 0x05;
    static final int BAD_OPTION = 0x07;
    static final int BAD_LEVEL_PARAMETER = 0x08;
    static final int PROTOCOL_NOT_SUPPORTED = 0xF6;
    static final int HARDWARE_ERROR = 0xFB;
    static final int OVERRUN = 0xFC;
    static final int ICC_MUTE = 0xFE;
    static final int ABORTED = 0xFF;

    private static final int DATA_BLOCK_REPLY = 0x80;
    private static final int SLOT_STATUS_REPLY = 0x81;
    private static final int PARAMETERS_REPLY = 0x82;
    private static final int ESCAPE_REPLY = 0x83;
    private static final int DATA_RATE_REPLY = 0x84;

    private Ccid() {}

    static int replyTypeOf(int commandType) {
        return switch (commandType) {
            case ICC_POWER_ON, XFR_BLOCK, SECURE -> DATA_BLOCK_REPLY;
            case GET_PARAMETERS, RESET_PARAMETERS, SET_PARAMETERS -> PARAMETERS_REPLY;
            case ESCAPE -> ESCAPE_REPLY;
            case SET_DATA_RATE -> DATA_RATE_REPLY;
            default -> SLOT_STATUS_REPLY;
        };
    }
}
