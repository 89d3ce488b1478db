package org.ccid4j.reader;

import org.ccid4j.ReaderException;

/** Several readers fit, and the choice is left to the user. The message lists them. */
public final class AmbiguousReaderException extends ReaderException {
    private static final long serialVersionUID = 1L;

    AmbiguousReaderException(String message) {
        super(message);
    }
}
