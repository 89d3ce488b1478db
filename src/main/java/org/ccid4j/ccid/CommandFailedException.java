package org.ccid4j.ccid;

import org.ccid4j.ReaderException;

/** The reader answered that a CCID command failed. */
public final class CommandFailedException extends ReaderException {
    private static final long serialVersionUID = 1L;
    private static final int MUTE = 0xFE;

    private final int error;

    public CommandFailedException(String message, int error) {
        super(message);
        this.error = error;
    }

    /** Whether the card did not answer. */
    public boolean isMute() {
        return error == MUTE;
    }

    /** bError, such as 0xFE for a card that did not answer. */
    public int error() {
        return error;
    }
}
