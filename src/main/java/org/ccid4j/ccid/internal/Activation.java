package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.Set;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.internal.WaitingTimes;

/** A card that is powered and ready for commands, and how it got there. */
public final class Activation {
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
        Negotiation.Agreement agreed = new Negotiation(link, voltage, wanted, deadline).run();
        return new Activation(agreed.terms().atr(), agreed.protocol(), transportFor(link, agreed));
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

    private static Transport transportFor(SlotLink link, Negotiation.Agreement agreed) {
        if (link.address().ccidInterface().level() != ExchangeLevel.TPDU) {
            return new ApduTransport(link);
        }
        Duration patience = WaitingTimes.longestExchange(
                agreed.terms(),
                agreed.protocol(),
                agreed.rate(),
                link.descriptor().defaultClockKilohertz());
        return agreed.protocol() == Protocol.T0
                ? new T0Transport(link, patience)
                : new T1Transport(link, agreed.terms(), patience);
    }
}
