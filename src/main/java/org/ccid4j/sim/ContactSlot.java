package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** A slot for a contact card or a SAM. */
final class ContactSlot extends CardSlot {
    private @Nullable SimulatedContactCard card;

    ContactSlot(ClassDescriptor descriptor) {
        super(descriptor);
    }

    void insert(SimulatedContactCard inserted) {
        card = inserted;
    }

    @Override
    @Nullable
    SimulatedContactCard occupant() {
        return card;
    }

    @Override
    Outcome activate() {
        return card == null ? Outcome.MUTE : Outcome.done(card.reset());
    }

    @Override
    void deactivate() {}

    @Override
    Outcome transmit(Bytes data) {
        return card == null ? Outcome.MUTE : Outcome.done(card.process(data));
    }

    @Override
    void eject() {
        card = null;
    }

    @Override
    LineParameters initialParameters() {
        return LineParameters.T0_DEFAULT;
    }
}
