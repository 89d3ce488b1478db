package org.ccid4j;

import org.jspecify.annotations.Nullable;

/** The card of this tap has left. A command that was under way may or may not have run. */
public final class CardRemovedException extends NoCardException {
    private static final long serialVersionUID = 1L;

    public CardRemovedException(String message) {
        super(message);
    }

    public CardRemovedException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
