package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** No reader is attached, or none fits the selector. */
public final class NoReaderException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public NoReaderException(String message) {
        super(message);
    }

    public NoReaderException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
