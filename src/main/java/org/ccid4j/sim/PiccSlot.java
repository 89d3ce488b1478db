package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** The contactless slot, which shows the host whatever card the reader's polling has found. */
final class PiccSlot extends CardSlot {
    private final Contactless contactless;
    private final Firmware firmware;

    PiccSlot(ClassDescriptor descriptor, Contactless contactless, Firmware firmware) {
        super(descriptor);
        this.contactless = contactless;
        this.firmware = firmware;
    }

    @Override
    @Nullable
    Object occupant() {
        return contactless.poll().orElse(null);
    }

    @Override
    Outcome activate() {
        return contactless.powerOn().map(Outcome::done).orElse(Outcome.MUTE);
    }

    @Override
    void deactivate() {
        contactless.powerOff();
    }

    @Override
    Outcome transmit(Bytes data) {
        return contactless.transmit(data).map(Outcome::done).orElse(Outcome.MUTE);
    }

    @Override
    void eject() {
        contactless.lift();
    }

    @Override
    LineParameters initialParameters() {
        return LineParameters.T1_DEFAULT;
    }

    @Override
    void cardMoved(boolean present) {
        firmware.tagMoved(present);
    }
}
