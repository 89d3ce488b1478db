package org.ccid4j.ccid.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** Carries commands to one powered card, in the way that its reader's level and its protocol require. */
interface Transport {
    Bytes transmit(Bytes command, BlockExchange card) throws ReaderException;

    /** Notes that something has reached the card by another way. */
    default void loseStep() {}
}
