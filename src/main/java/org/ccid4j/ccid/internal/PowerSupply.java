package org.ccid4j.ccid.internal;

import java.util.Iterator;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Atr;

/** Resets the card of one slot, at the voltage that it turns out to need. */
final class PowerSupply {
    private static final Bytes DUMMY_ATR = Bytes.of(0x3B, 0x00);
    private static final int BAD_POWER_SELECT = 7;
    private static final int NOT_AN_EMV_CARD = 0xBB;
    private static final Bytes ENTER_ISO_MODE = Bytes.of(0x1F, 0x01);

    private final SlotLink link;
    private final Deadline deadline;
    private Set<Voltage> voltages;

    PowerSupply(SlotLink link, Voltage asked, Deadline deadline) {
        this.link = link;
        this.deadline = deadline;
        this.voltages = voltagesToTry(link.descriptor(), asked);
    }

    /** Powers the card. If it has power already, this is a warm reset. */
    Atr reset() throws ReaderException {
        if (link.has(Quirk.POWER_OFF_BEFORE_ON)) {
            link.send(CcidCommand.powerOff(), deadline);
        }
        Iterator<Voltage> untried = voltages.iterator();
        while (true) {
            Voltage voltage = untried.next();
            CcidCommand command = CcidCommand.powerOn(voltage);
            CcidReply reply = powerOn(command);
            if (meansNoCard(reply)) {
                throw new NoCardException("There is no card in " + link);
            }
            if (!reply.failed() && !reply.data().isEmpty()) {
                voltages = Set.of(voltage);
                return Atr.lenient(reply.data());
            }
            if (!untried.hasNext()
                    && voltages.size() > 1
                    && voltage != Voltage.AUTOMATIC
                    && reply.failed()
                    && reply.error() == BAD_POWER_SELECT) {
                // It lists voltages, but lets the host choose none.
                untried = Set.of(Voltage.AUTOMATIC).iterator();
            }
            if (!untried.hasNext()) {
                throw reply.failed()
                        ? link.failure(command, reply)
                        : new CommandFailedException("The card in " + link + " gave an empty ATR", SlotError.MUTE);
            }
            link.send(CcidCommand.powerOff(), deadline);
        }
    }

    Atr coldReset() throws ReaderException {
        link.send(CcidCommand.powerOff(), deadline);
        return reset();
    }

    private CcidReply powerOn(CcidCommand command) throws ReaderException {
        CcidReply reply = link.send(command, deadline);
        if (reply.failed() && reply.error() == NOT_AN_EMV_CARD && link.has(Quirk.STARTS_IN_EMV_MODE)) {
            link.send(CcidCommand.escape(ENTER_ISO_MODE), deadline);
            return link.send(command, deadline);
        }
        return reply;
    }

    private boolean meansNoCard(CcidReply reply) {
        boolean dummy =
                link.has(Quirk.DUMMY_ATR) && !link.isSam() && reply.data().equals(DUMMY_ATR);
        return dummy
                || (reply.cardStatus() == CardStatus.ABSENT
                        && (reply.failed() || reply.data().isEmpty()));
    }

    /** From 5 V down, as libccid does: cards must survive 5 V, and old ones misbehave on less. */
    private static Set<Voltage> voltagesToTry(ClassDescriptor descriptor, Voltage asked) {
        boolean readerChooses = descriptor.has(Feature.AUTO_VOLTAGE) || descriptor.has(Feature.AUTO_ACTIVATION);
        if (asked != Voltage.AUTOMATIC || readerChooses || descriptor.voltages().isEmpty()) {
            return Set.of(asked);
        }
        return descriptor.voltages();
    }
}
