package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** This program closed the reader, before or during the call. */
public final class ReaderClosedException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderClosedException(String message) {
        super(message);
    }

    public ReaderClosedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
