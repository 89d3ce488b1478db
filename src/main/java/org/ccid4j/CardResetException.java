package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** The card or its reader was reset, so selections and authentications are lost. Connect again. */
public final class CardResetException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public CardResetException(String message) {
        super(message);
    }

    public CardResetException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
