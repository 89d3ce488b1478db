package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** The calling thread was interrupted. Its interrupt flag stays set. */
public final class ReaderInterruptedException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderInterruptedException(String message) {
        super(message);
    }

    public ReaderInterruptedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
