package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** A kernel driver or another program holds the reader. The message names it where that can be found out. */
public final class ReaderBusyException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderBusyException(String message) {
        super(message);
    }

    public ReaderBusyException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
