package org.ccid4j.iso7816.internal;

import org.ccid4j.ReaderException;

/** Only a reset will make the card talk again. The message says why, and what became of the command. */
public final class LinkLostException extends ReaderException {
    private static final long serialVersionUID = 1L;

    LinkLostException(String message) {
        super(message);
    }
}
