package org.ccid4j;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The root of every checked error. Its message says what failed, on which reader, and what to do. */
public class ReaderException extends IOException {
    private static final long serialVersionUID = 1L;

    public ReaderException(String message) {
        super(message);
    }

    public ReaderException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
