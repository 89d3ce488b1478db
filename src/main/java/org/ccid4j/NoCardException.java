package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** The slot is empty, or no card came in time. */
public class NoCardException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public NoCardException(String message) {
        super(message);
    }

    public NoCardException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
