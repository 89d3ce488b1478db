package org.ccid4j.qa;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.ccid4j.Bytes;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Text;

/** A bulk-IN message as it came, sound or not. All but {@link #hasHeader} and {@link #isWhole} need a header. */
record RawReply(Bytes bytes) {
    static final int HEADER = 10;
    static final int SLOT = 5;
    static final int SEQUENCE = 6;

    // bError. A value from 01 to 7F is the offset of the field that the reader refuses.
    static final int NOT_SUPPORTED = 0x00;
    static final int BAD_LENGTH = 0x01;
    static final int BAD_SLOT = 0x05;
    static final int BAD_OPTION = 0x07;
    static final int BAD_LEVEL = 0x08;
    static final int LAST_OFFSET = 0x7F;
    static final int AUTOMATIC_SEQUENCE = 0xF2;
    static final int MUTE = 0xFE;

    // bmICCStatus.
    static final int ACTIVE = 0;
    static final int INACTIVE = 1;
    static final int ABSENT = 2;

    private static final int FAILED = 1;
    private static final int TIME_EXTENSION = 2;

    static long dword(Bytes bytes, int offset) {
        return Integer.toUnsignedLong(
                ByteBuffer.wrap(bytes.slice(offset, offset + Integer.BYTES).toArray())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getInt());
    }

    boolean hasHeader() {
        return bytes.length() >= HEADER;
    }

    boolean isWhole() {
        return hasHeader() && bytes.length() - HEADER >= declaredLength();
    }

    boolean is(ReplyType type) {
        return bytes.get(0) == type.code();
    }

    long declaredLength() {
        return dword(bytes, 1);
    }

    int slot() {
        return bytes.get(SLOT);
    }

    int sequence() {
        return bytes.get(SEQUENCE);
    }

    int status() {
        return bytes.get(7);
    }

    int error() {
        return bytes.get(8);
    }

    /** bChainParameter, bClockStatus or bProtocolNum. */
    int specific() {
        return bytes.get(9);
    }

    Bytes data() {
        return bytes.slice(HEADER, (int) Math.min(bytes.length(), HEADER + declaredLength()));
    }

    int cardState() {
        return status() & 0x03;
    }

    int commandState() {
        return status() >> 6;
    }

    boolean failed() {
        return commandState() == FAILED;
    }

    boolean failedWith(int code) {
        return failed() && error() == code;
    }

    boolean isTimeExtension() {
        return commandState() == TIME_EXTENSION;
    }

    /** Whether it failed for a reason that may lie with the card, not with a field of the command. */
    boolean blamesCard() {
        return failed() && error() > LAST_OFFSET;
    }

    /** Such as "failed with FE (card mute or absent), bStatus 42". */
    String outcome() {
        CcidReply reply = new CcidReply(ReplyType.SLOT_STATUS, 0, 0, status(), error(), 0, Bytes.EMPTY);
        return (failed() ? "failed with " + reply.errorText() : "succeeded") + ", bStatus " + Text.hex(status(), 2);
    }
}
