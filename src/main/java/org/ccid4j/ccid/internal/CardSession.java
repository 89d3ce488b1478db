package org.ccid4j.ccid.internal;

import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.ReaderException;
import org.jspecify.annotations.Nullable;

/** A card from one power-up to its removal or reset. */
public final class CardSession {
    private final Tap tap;
    private final Activation activation;
    private volatile @Nullable String resetReason;

    CardSession(Tap tap, Activation activation) {
        this.tap = tap;
        this.activation = activation;
    }

    public Tap tap() {
        return tap;
    }

    public Activation activation() {
        return activation;
    }

    public boolean isLive() {
        return resetReason == null && !tap.isOver();
    }

    /** Ends the session; {@code reason} completes "The card in ...", such as "was reset". */
    void end(String reason) {
        if (isLive()) {
            resetReason = reason;
        }
    }

    /** The error for a call on this session once it has ended; {@code outcome} says what became of the command. */
    ReaderException ended(Object slot, String outcome) {
        String reason = resetReason;
        return reason == null
                ? new CardRemovedException("The card left " + slot + ". " + outcome)
                : new CardResetException(
                        "The card in " + slot + " " + reason + ", and lost its state. " + outcome + " Connect again.");
    }
}
