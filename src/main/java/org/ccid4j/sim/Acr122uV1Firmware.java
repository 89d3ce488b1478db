package org.ccid4j.sim;

import java.util.Objects;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.jspecify.annotations.Nullable;

/** The ACR122U with firmware 1.x: a contact reader at TPDU level that keeps commands of class FF for itself. */
final class Acr122uV1Firmware extends Acr122uFirmware {
    private static final Bytes DIRECT_TRANSMIT = Bytes.hex("FF000000");
    private static final Bytes GET_RESPONSE = Bytes.hex("FFC00000");

    private Bytes chipResponse = Bytes.EMPTY;

    Acr122uV1Firmware(String version, int release) {
        super(version, release);
    }

    /** Firmware 1.x is a contact reader's, and the reports of refused requests all concern 2.x. */
    @Override
    public boolean hasMinimalUsbStack() {
        return false;
    }

    @Override
    public @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        if (command.type() == Ccid.ESCAPE) {
            return Outcome.failure(Ccid.BAD_SLOT);
        }
        Bytes apdu = command.data();
        boolean own = apdu.length() >= HEADER && apdu.get(0) == PSEUDO_APDU;
        if (command.type() != Ccid.XFR_BLOCK || slot.state() != Ccid.ICC_ACTIVE || !own) {
            return null;
        }
        Bytes held = chipResponse;
        chipResponse = Bytes.EMPTY;
        if (apdu.startsWith(GET_RESPONSE)) {
            return !held.isEmpty() && apdu.get(HEADER - 1) == (held.length() & 0xFF)
                    ? Outcome.done(held)
                    : status(false);
        }
        if (apdu.startsWith(DIRECT_TRANSMIT)) {
            return announce(pseudoApdu(apdu).data());
        }
        return Objects.requireNonNullElse(readerCommand(apdu), status(false));
    }

    @Override
    public Reply finish(HostCommand command, Reply reply) {
        return reply;
    }

    /** Unlike a card's, this count includes the status word. */
    private Outcome announce(Bytes response) {
        if (response.length() <= 2) {
            return Outcome.done(response.isEmpty() ? Apdu.FAILED : response);
        }
        chipResponse = response;
        return Outcome.done(Bytes.of(0x61, response.length() & 0xFF));
    }
}
