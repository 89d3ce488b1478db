package org.ccid4j.ccid.internal;

/** The values of bError on which the driver acts. */
final class SlotError {
    static final int NOT_SUPPORTED = 0x00;
    static final int BUSY = 0xE0;
    static final int PROTOCOL_NOT_SUPPORTED = 0xF6;
    static final int OVERRUN = 0xFC;
    static final int PARITY = 0xFD;
    static final int MUTE = 0xFE;

    private SlotError() {}
}
