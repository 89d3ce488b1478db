package org.ccid4j.ccid;

/** The meanings of bError (CCID 1.1, section 6.2.6). */
final class SlotErrors {
    private static final int LAST_OFFSET = 0x7F;

    private SlotErrors() {}

    static String describe(int error) {
        return switch (error) {
            case 0xFF -> "command aborted";
            case 0xFE -> "card mute or absent";
            case 0xFD -> "parity error";
            case 0xFC -> "overrun";
            case 0xFB -> "hardware error";
            case 0xF8 -> "bad TS in the ATR";
            case 0xF7 -> "bad TCK in the ATR";
            case 0xF6 -> "protocol not supported";
            case 0xF5 -> "card class not supported";
            case 0xF4 -> "procedure byte conflict";
            case 0xF3 -> "protocol deactivated";
            case 0xF2 -> "busy with an automatic sequence";
            case 0xF0 -> "PIN entry timed out";
            case 0xEF -> "PIN entry cancelled";
            case 0xE0 -> "slot busy";
            case 0x00 -> "command not supported";
            case 0x01 -> "wrong length";
            case 0x05 -> "no such slot";
            default -> error <= LAST_OFFSET ? "bad value at offset " + error : "defined by the vendor";
        };
    }
}
