package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** This user may not open the reader. Trying again does not help; the message has the udev rule that does. */
public final class ReaderPermissionException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public ReaderPermissionException(String message) {
        super(message);
    }

    public ReaderPermissionException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
