package org.ccid4j.ccid.internal;

import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;

/** Sends one XfrBlock to a card that is checked to be still there, and returns a reply that did not fail. */
@FunctionalInterface
interface BlockExchange {
    CcidReply send(CcidCommand xfrBlock) throws ReaderException;
}
