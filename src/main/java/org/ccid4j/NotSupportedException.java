package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** This reader, firmware or card cannot do what was asked. The operation was not started. */
public final class NotSupportedException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public NotSupportedException(String message) {
        super(message);
    }

    public NotSupportedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
