package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** The reader was unplugged, or the link to it broke. Open it again once it is back. */
public final class ReaderGoneException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderGoneException(String message) {
        super(message);
    }

    public ReaderGoneException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
