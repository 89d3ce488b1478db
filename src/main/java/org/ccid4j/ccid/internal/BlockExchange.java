package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.internal.Deadline;

/** Sends one XfrBlock to a card that is checked to be still there, and returns a reply that did not fail. */
@FunctionalInterface
interface BlockExchange {
    /** Gives up before the caller's deadline if the reader says nothing at all for {@code patience}. */
    CcidReply send(CcidCommand xfrBlock, Duration patience) throws ReaderException;

    default CcidReply send(CcidCommand xfrBlock) throws ReaderException {
        return send(xfrBlock, Deadline.FOREVER);
    }
}
