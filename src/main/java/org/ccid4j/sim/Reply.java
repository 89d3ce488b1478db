package org.ccid4j.sim;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import org.ccid4j.Bytes;

/** A bulk-IN message (CCID 1.1, section 6.2), and how long the reader takes over it. */
record Reply(int type, int slot, int sequence, int status, int error, int specific, Bytes data, Duration delay) {
    static Reply to(HostCommand command, int cardState, Outcome outcome) {
        return new Reply(
                Ccid.replyTypeOf(command.type()),
                command.slot(),
                command.sequence(),
                cardState | (outcome.failed() ? Ccid.FAILED : 0),
                outcome.error(),
                outcome.specific(),
                outcome.data(),
                outcome.delay());
    }

    boolean failed() {
        return (status & Ccid.FAILED) != 0;
    }

    int cardState() {
        return status & Ccid.ICC_MASK;
    }

    Reply withStatus(int newStatus, int newError) {
        return new Reply(type, slot, sequence, newStatus, newError, specific, data, delay);
    }

    Reply withSequenceBehind() {
        return new Reply(type, slot, (sequence - 1) & 0xFF, status, error, specific, data, delay);
    }

    /** A message with no data in place of this one, such as a time extension. */
    Reply notice(int commandStatus, int newError) {
        return new Reply(type, slot, sequence, cardState() | commandStatus, newError, 0, Bytes.EMPTY, Duration.ZERO);
    }

    Bytes encode() {
        ByteBuffer message =
                ByteBuffer.allocate(HostCommand.HEADER + data.length()).order(ByteOrder.LITTLE_ENDIAN);
        message.put((byte) type).putInt(data.length()).put((byte) slot).put((byte) sequence);
        message.put((byte) status).put((byte) error).put((byte) specific);
        data.copyTo(message.array(), HostCommand.HEADER);
        return Bytes.of(message.array());
    }
}
