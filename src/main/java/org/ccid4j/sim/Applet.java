package org.ccid4j.sim;

import org.ccid4j.Bytes;

/** The program on a contact card. */
interface Applet {
    /** The response to an APDU, with its status word. */
    Bytes process(Bytes apdu);

    /** Forgets what a card forgets without power. */
    default void reset() {}
}
