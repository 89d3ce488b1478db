package org.ccid4j.sim;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** A contact card from one reset to the next: protocol selection (ISO 7816-3, section 9), then T=0 or T=1. */
final class CardSession {
    private static final int PPSS = 0xFF;
    private static final int HAS_PPS1 = 0x10;
    private static final int PPS_OPTIONS = 0x70;

    private final AtrTerms terms;
    private final SimulatedContactCard card;
    private final T0Card t0;
    private final T1Card t1;
    private int protocol;
    private int rate;
    private boolean negotiable;

    CardSession(SimulatedContactCard card, ClassDescriptor reader) {
        this.card = card;
        terms = new AtrTerms(card.reset());
        t0 = new T0Card(card::process);
        t1 = new T1Card(card::process, terms, reader);
        protocol = terms.protocols().get(0);
        rate = terms.initialRate();
        negotiable = !terms.isSpecific();
    }

    List<Integer> offeredProtocols() {
        return terms.protocols();
    }

    /** The parameters that the card is working with. */
    LineParameters parameters() {
        return terms.parameters(protocol, rate);
    }

    /** A PPS that the reader runs by itself. It says whether the card now works as asked. */
    boolean select(int newProtocol, int newRate) {
        if (negotiable && terms.protocols().contains(newProtocol) && terms.accepts(newRate)) {
            protocol = newProtocol;
            rate = newRate;
        }
        return protocol == newProtocol && rate == newRate;
    }

    Bytes apdu(Bytes apdu) {
        negotiable = false;
        return card.process(apdu);
    }

    /** The card does not understand a reader that is set to other parameters. */
    Outcome tpdu(Bytes tpdu, LineParameters reader) {
        boolean pps = isPps(tpdu);
        negotiable = false;
        if (pps) {
            return pps(tpdu);
        }
        if (!reader.canTalkTo(parameters())) {
            return Outcome.MUTE;
        }
        return protocol == 0 ? t0.exchange(tpdu) : Outcome.done(t1.exchange(tpdu));
    }

    @Nullable
    T1Card recipientOfBlock(Bytes tpdu) {
        return protocol == 1 && !isPps(tpdu) ? t1 : null;
    }

    private boolean isPps(Bytes tpdu) {
        return negotiable && tpdu.startsWith(Bytes.of(PPSS));
    }

    /** A card ignores a faulty request, and leaves out of its response a rate that it cannot do. */
    private Outcome pps(Bytes request) {
        int pps0 = request.length() > 1 ? request.get(1) : 0;
        if (request.length() != 3 + Integer.bitCount(pps0 & PPS_OPTIONS)
                || Wire.xor(request) != 0
                || !terms.protocols().contains(pps0 & 0x0F)) {
            return Outcome.MUTE;
        }
        protocol = pps0 & 0x0F;
        Bytes response = Bytes.of(PPSS, protocol);
        if ((pps0 & HAS_PPS1) != 0 && terms.accepts(request.get(2))) {
            rate = request.get(2);
            response = Bytes.of(PPSS, protocol | HAS_PPS1, rate);
        }
        return Outcome.done(response.concat(Bytes.of(Wire.xor(response))));
    }
}
