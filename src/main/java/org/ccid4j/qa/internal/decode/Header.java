package org.ccid4j.qa.internal.decode;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ReplyType;

/** The ten bytes that start a CCID message (CCID 1.1, section 6), read from bytes that may be anything. */
public final class Header {
    public static final int SIZE = CcidReply.HEADER_SIZE;
    public static final int SLOT = 5;
    public static final int SEQUENCE = 6;
    public static final int STATUS = 7;
    static final int ERROR = 8;
    static final int LAST = 9;
    /** CCID's limit for dwMaxCCIDMessageLength. */
    static final int MAX_MESSAGE_SIZE = 65_554;

    private Header() {}

    /** The size that the message claims, header included. It needs five bytes. */
    public static long messageSize(Bytes message) {
        return SIZE + (message.get(1) | message.get(2) << 8 | message.get(3) << 16 | (long) message.get(4) << 24);
    }

    /** Whether a transfer of {@code length} bytes, of which {@code data} was captured, is just one command. */
    static boolean isCommand(Bytes data, int length) {
        return data.length() >= SIZE && CommandType.of(data.get(0)).isPresent() && messageSize(data) == length;
    }

    /** Whether {@code data} starts as a reply does. */
    static boolean startsReply(Bytes data) {
        return ReplyType.of(data.get(0)).isPresent() && (data.length() < SIZE || messageSize(data) <= MAX_MESSAGE_SIZE);
    }

    /** The reply's header, with no data; empty if {@code message} is no reply. */
    public static Optional<CcidReply> reply(Bytes message) {
        if (message.length() < SIZE) {
            return Optional.empty();
        }
        return ReplyType.of(message.get(0))
                .map(type -> new CcidReply(
                        type,
                        message.get(SLOT),
                        message.get(SEQUENCE),
                        message.get(STATUS),
                        message.get(ERROR),
                        message.get(LAST),
                        Bytes.EMPTY));
    }
}
