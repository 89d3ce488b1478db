package org.ccid4j.sim;

import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.Tag;
import org.jspecify.annotations.Nullable;

/** The field, and the card that lies in it. */
final class Antenna {
    /** The most bytes that the reader takes from a storage tag at once. */
    int readLimit = Integer.MAX_VALUE;

    /** Whether a transparent session has switched the field off. */
    boolean muted;

    private final RfSettings rf;
    private @Nullable SimulatedCard card;
    private boolean powered;

    Antenna(RfSettings rf) {
        this.rf = rf;
    }

    void tap(SimulatedCard tapped) {
        card = tapped;
        powered = false;
        tapped.tag().reset();
    }

    void lift() {
        card = null;
    }

    @Nullable
    SimulatedCard card() {
        if (card != null && card.tag().hasLeft()) {
            card = null;
        }
        return card;
    }

    /** The tag, if one is there and has power. It starts afresh when its power returns. */
    @Nullable
    Tag tag() {
        SimulatedCard present = card();
        if (present == null || !rf.fieldOn || muted) {
            powered = false;
            return null;
        }
        if (!powered) {
            present.tag().reset();
        }
        powered = true;
        return present.tag();
    }

    /** Drops the field for a moment. */
    void blink() {
        powered = false;
    }

    boolean isTooLong(Tag tag, Answer answer) {
        return answer.data().length() > readLimit && !tag.identity().speaksLayer4();
    }
}
