package org.ccid4j.sim;

import java.util.Objects;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** A slot for a contact card or a SAM, which does for the host what its descriptor promises and no more. */
final class ContactSlot extends CardSlot {
    private static final int APDU_LEVEL = ClassDescriptor.SHORT_APDU_LEVEL | ClassDescriptor.EXTENDED_APDU_LEVEL;
    private static final int PICKS_PROTOCOL = APDU_LEVEL | ClassDescriptor.NEGOTIATES;

    private final @Nullable SimulatedContactCard standIn;
    private @Nullable SimulatedContactCard card;
    private @Nullable CardSession session;

    ContactSlot(ClassDescriptor descriptor) {
        this(descriptor, null);
    }

    /** {@code standIn} is the card that the reader feigns while the slot is empty. */
    ContactSlot(ClassDescriptor descriptor, @Nullable SimulatedContactCard standIn) {
        super(descriptor);
        this.standIn = standIn;
        this.card = standIn;
    }

    void insert(SimulatedContactCard inserted) {
        card = inserted;
    }

    /** The card's end of T=1, if this command carries a block for it. */
    @Nullable
    T1Card recipientOfBlock(HostCommand command) {
        boolean tpdu = command.type() == Ccid.XFR_BLOCK && !descriptor().has(APDU_LEVEL);
        return tpdu && session != null ? session.recipientOfBlock(command.data()) : null;
    }

    @Override
    @Nullable
    Object occupant() {
        return card;
    }

    @Override
    Outcome activate() {
        SimulatedContactCard present = Objects.requireNonNull(card);
        CardSession fresh = new CardSession(present, descriptor());
        session = !descriptor().has(PICKS_PROTOCOL) || pickProtocol(fresh) ? fresh : null;
        return session == null ? Outcome.failure(Ccid.PROTOCOL_NOT_SUPPORTED) : Outcome.done(present.atr());
    }

    @Override
    void deactivate() {
        session = null;
    }

    @Override
    void cardMoved(boolean present) {
        session = null;
    }

    @Override
    Outcome transmit(Bytes data) {
        CardSession active = Objects.requireNonNull(session);
        return descriptor().has(APDU_LEVEL) ? Outcome.done(active.apdu(data)) : active.tpdu(data, parameters());
    }

    @Override
    void eject() {
        card = standIn;
    }

    @Override
    LineParameters initialParameters() {
        return session != null && descriptor().has(PICKS_PROTOCOL | ClassDescriptor.CONFIGURES_FROM_ATR)
                ? session.parameters()
                : LineParameters.T0_DEFAULT;
    }

    @Override
    Outcome negotiate(LineParameters wanted) {
        CardSession active = Objects.requireNonNull(session);
        if (!descriptor().has(PICKS_PROTOCOL | ClassDescriptor.SENDS_PPS)
                || active.select(wanted.protocol(), wanted.rate())) {
            return Outcome.DONE;
        }
        boolean rightProtocol = active.parameters().protocol() == wanted.protocol();
        return Outcome.failure(rightProtocol ? LineParameters.BAD_RATE : Ccid.PROTOCOL_NOT_SUPPORTED);
    }

    private boolean pickProtocol(CardSession fresh) {
        for (int protocol : fresh.offeredProtocols()) {
            if (descriptor().speaks(protocol)) {
                return fresh.select(protocol, fresh.parameters().rate());
            }
        }
        return false;
    }
}
