package org.ccid4j.sim;

import java.util.Objects;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** What every slot does: power, parameters and chaining. Subclasses hold the card. */
abstract class CardSlot {
    private final ClassDescriptor descriptor;
    private final ApduChain chain;
    private @Nullable Object sensed;
    private boolean powered;
    private LineParameters parameters = LineParameters.T0_DEFAULT;

    CardSlot(ClassDescriptor descriptor) {
        this.descriptor = descriptor;
        this.chain = new ApduChain(descriptor.maxPayload());
    }

    /** The card that the reader has noticed. */
    abstract @Nullable Object occupant();

    /** Resets the card, which is there, and gives its ATR. */
    abstract Outcome activate();

    abstract void deactivate();

    /** Gives the powered card an APDU, or at TPDU level a TPDU. */
    abstract Outcome transmit(Bytes data);

    /** Takes the card out. */
    abstract void eject();

    /** The parameters that a reset of the card leaves. */
    abstract LineParameters initialParameters();

    /** Applies well-formed parameters that the host has set. */
    Outcome negotiate(LineParameters wanted) {
        return Outcome.DONE;
    }

    void cardMoved(boolean present) {}

    final Outcome execute(HostCommand command) {
        return switch (command.type()) {
            case Ccid.GET_SLOT_STATUS -> Outcome.DONE;
            case Ccid.ICC_POWER_ON -> powerOn(command.option());
            case Ccid.ICC_POWER_OFF -> {
                powerOff();
                yield Outcome.DONE;
            }
            case Ccid.XFR_BLOCK -> powered ? transfer(command) : Outcome.MUTE;
            case Ccid.GET_PARAMETERS -> adopt(parameters);
            case Ccid.RESET_PARAMETERS -> adopt(initialParameters());
            case Ccid.SET_PARAMETERS -> setParameters(new LineParameters(command.option(), command.data()));
            case Ccid.ABORT -> {
                chain.clear();
                yield Outcome.DONE;
            }
            default -> Outcome.UNSUPPORTED;
        };
    }

    /** Says whether a card has come or gone since the last call. */
    final boolean sense() {
        Object current = occupant();
        if (Objects.equals(current, sensed)) {
            return false;
        }
        sensed = current;
        powered = false;
        chain.clear();
        cardMoved(current != null);
        return true;
    }

    final void powerOff() {
        if (powered) {
            deactivate();
        }
        powered = false;
        chain.clear();
    }

    final int state() {
        if (sensed == null) {
            return Ccid.ICC_ABSENT;
        }
        return powered ? Ccid.ICC_ACTIVE : Ccid.ICC_INACTIVE;
    }

    final ClassDescriptor descriptor() {
        return descriptor;
    }

    final LineParameters parameters() {
        return parameters;
    }

    private Outcome powerOn(int powerSelect) {
        if (!descriptor.supplies(powerSelect)) {
            return Outcome.failure(Ccid.BAD_OPTION);
        }
        chain.clear();
        Outcome outcome = sensed == null ? Outcome.MUTE : activate();
        powered = !outcome.failed();
        parameters = initialParameters();
        return outcome;
    }

    private Outcome transfer(HostCommand command) {
        if (descriptor.has(ClassDescriptor.EXTENDED_APDU_LEVEL)) {
            return chain.accept(command.levelParameter(), command.data(), this::transmit);
        }
        if (command.levelParameter() != 0) {
            return Outcome.failure(Ccid.BAD_LEVEL_PARAMETER);
        }
        return command.declaredLength() == 0 ? Outcome.failure(Ccid.BAD_LENGTH) : transmit(command.data());
    }

    private Outcome setParameters(LineParameters wanted) {
        if (!descriptor.speaks(wanted.protocol())) {
            return Outcome.failure(Ccid.BAD_OPTION);
        }
        OptionalInt fault = wanted.offsetOfFault();
        if (fault.isPresent()) {
            return Outcome.failure(fault.getAsInt());
        }
        Outcome outcome = powered ? negotiate(wanted) : Outcome.MUTE;
        return outcome.failed() ? outcome : adopt(wanted);
    }

    private Outcome adopt(LineParameters current) {
        if (sensed == null) {
            return Outcome.MUTE;
        }
        parameters = current;
        return Outcome.done(current.protocol(), current.structure());
    }
}
