package org.ccid4j.ccid.internal;

import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.internal.T0;

/** A card that is powered and ready for commands, and how it got there. */
public final class Activation {
    private static final Bytes DUMMY_ATR = Bytes.of(0x3B, 0x00);

    private final Atr atr;
    private final Protocol protocol;
    private final Transport transport;

    private Activation(Atr atr, Protocol protocol, Transport transport) {
        this.atr = atr;
        this.protocol = protocol;
        this.transport = transport;
    }

    /** Powers the card, and agrees on one of {@code wanted} with it. */
    static Activation run(SlotLink link, Voltage voltage, Set<Protocol> wanted, Deadline deadline)
            throws ReaderException {
        Atr atr = Atr.lenient(powerOn(link, voltage, deadline));
        Protocol protocol = chooseProtocol(link, atr, wanted);
        if (link.address().ccidInterface().level() != ExchangeLevel.TPDU) {
            return new Activation(atr, protocol, new ApduTransport(link));
        }
        if (protocol != Protocol.T0) {
            throw new NotSupportedException(link + " works at TPDU level, where ccid4j speaks only T=0");
        }
        return new Activation(
                atr,
                protocol,
                (command, card) ->
                        card.send(CcidCommand.xfrBlock(T0.toTpdu(command))).data());
    }

    public Atr atr() {
        return atr;
    }

    public Protocol protocol() {
        return protocol;
    }

    Transport transport() {
        return transport;
    }

    private static Bytes powerOn(SlotLink link, Voltage voltage, Deadline deadline) throws ReaderException {
        Iterator<Voltage> voltages = voltagesToTry(link.descriptor(), voltage).iterator();
        while (true) {
            CcidCommand command = CcidCommand.powerOn(voltages.next());
            CcidReply reply = link.send(command, deadline);
            boolean dummy = link.has(Quirk.DUMMY_ATR)
                    && link.address().kind() != SlotKind.SAM
                    && reply.data().equals(DUMMY_ATR);
            if (dummy
                    || (reply.cardStatus() == CardStatus.ABSENT
                            && (reply.failed() || reply.data().isEmpty()))) {
                throw new NoCardException("There is no card in " + link);
            }
            if (!reply.failed() && !reply.data().isEmpty()) {
                return reply.data();
            }
            if (!voltages.hasNext()) {
                throw reply.failed()
                        ? link.failure(command, reply)
                        : new CommandFailedException("The card in " + link + " gave an empty ATR", SlotError.MUTE);
            }
            link.send(CcidCommand.powerOff(), deadline);
        }
    }

    /** From 5 V down, as libccid does: cards must survive 5 V, and old ones misbehave on less. */
    private static Set<Voltage> voltagesToTry(ClassDescriptor descriptor, Voltage asked) {
        boolean readerChooses = descriptor.has(Feature.AUTO_VOLTAGE) || descriptor.has(Feature.AUTO_ACTIVATION);
        if (asked != Voltage.AUTOMATIC || readerChooses || descriptor.voltages().isEmpty()) {
            return Set.of(asked);
        }
        return descriptor.voltages();
    }

    private static Protocol chooseProtocol(SlotLink link, Atr atr, Set<Protocol> wanted) throws NotSupportedException {
        List<Protocol> offered = atr.isContactless() ? List.of(Protocol.T1, Protocol.T0) : atr.protocols();
        for (Protocol protocol : offered) {
            if (wanted.contains(protocol)) {
                return protocol;
            }
        }
        throw new NotSupportedException("The card in " + link + " offers " + offered + ", none of " + wanted);
    }
}
