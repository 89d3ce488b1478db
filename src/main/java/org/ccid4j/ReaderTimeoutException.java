package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** No answer came in time. A command that was sent may or may not have run; the reader stays usable. */
public final class ReaderTimeoutException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderTimeoutException(String message) {
        super(message);
    }

    public ReaderTimeoutException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
