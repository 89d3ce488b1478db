package org.ccid4j.usb;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** Receives what an interrupt endpoint sends. It may run on any thread, and must neither block nor transfer. */
public interface InterruptListener {
    /** One packet arrived. */
    void onPacket(Bytes packet);

    /** Listening has ended: with {@link org.ccid4j.ReaderGoneException} after an unplug. Closing does not call it. */
    void onFailure(ReaderException cause);
}
