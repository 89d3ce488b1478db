package org.ccid4j.ccid.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.ProtocolParameters;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.internal.Checksum;
import org.ccid4j.iso7816.internal.LinkTerms;
import org.ccid4j.iso7816.internal.Pps;
import org.ccid4j.iso7816.internal.Rate;
import org.slf4j.LoggerFactory;

/**
 * Gets a card and its reader to the same protocol and rate. dwFeatures says which of PPS and SetParameters are the
 * host's job. When either fails, the card is reset and less is asked: first the default rate, then its own protocol.
 */
final class Negotiation {
    /** A bError up to this says that the reader lacks the command, or cannot change one value. */
    private static final int LAST_FIELD_ERROR = 0x7F;

    /** What card and reader now work with. */
    record Agreement(LinkTerms terms, Protocol protocol, Rate rate) {}

    private final SlotLink link;
    private final PowerSupply power;
    private final Set<Protocol> wanted;
    private final Deadline deadline;
    private final DataRates rates;

    Negotiation(SlotLink link, Voltage voltage, Set<Protocol> wanted, Deadline deadline) {
        this.link = link;
        this.power = new PowerSupply(link, voltage, deadline);
        this.wanted = wanted;
        this.deadline = deadline;
        this.rates = new DataRates(link, deadline);
    }

    Agreement run() throws ReaderException {
        LinkTerms terms = new LinkTerms(power.reset());
        if (link.descriptor().has(Feature.AUTO_NEGOTIATION)) {
            return leftToReader(terms);
        }
        for (int step = 0; ; step++) {
            if (terms.canLeaveSpecificMode() && !rates.supports(terms.initialRate())) {
                terms = new LinkTerms(power.reset());
            }
            List<Pps> goals = goals(terms);
            boolean lastResort = step >= goals.size() - 1;
            try {
                return reach(goals.get(Math.min(step, goals.size() - 1)), terms, lastResort);
            } catch (CommandFailedException e) {
                if (lastResort) {
                    throw e;
                }
                LoggerFactory.getLogger(Negotiation.class)
                        .debug("Resetting the card to ask for less: {}", e.getMessage());
                terms = new LinkTerms(power.coldReset());
            }
        }
    }

    /** At TPDU level the host must speak whichever protocol the reader picked. */
    private Agreement leftToReader(LinkTerms terms) throws ReaderException {
        List<Protocol> offered = terms.atr().protocols();
        if (isTpduLevel() && offered.size() > 1) {
            CcidReply reply = send(CcidCommand.getParameters());
            boolean told = !reply.failed() && reply.type() == ReplyType.PARAMETERS && reply.specific() <= 1;
            offered = List.of(
                    told
                            ? (reply.specific() == 0 ? Protocol.T0 : Protocol.T1)
                            : usable(terms, offered).get(0));
        }
        return new Agreement(terms, usable(terms, offered).get(0), Rate.DEFAULT);
    }

    /** What to ask for, from the best to the surest. */
    private List<Pps> goals(LinkTerms terms) throws ReaderException {
        List<Protocol> protocols = usable(terms, terms.atr().protocols());
        if (terms.isSpecific()) {
            return List.of(new Pps(protocols.get(0), terms.initialRate()));
        }
        if (link.has(Quirk.NO_PPS) && protocols.size() > 1) {
            protocols = List.of(terms.atr().protocols().get(0));
        }
        List<Pps> goals = new ArrayList<>();
        Rate fastest = rates.best(terms.offeredRate());
        if (fastest.isFasterThan(Rate.DEFAULT)) {
            goals.add(new Pps(protocols.get(0), fastest));
        }
        for (Protocol protocol : protocols) {
            goals.add(new Pps(protocol, Rate.DEFAULT));
        }
        return goals;
    }

    /** The protocols that will do, with T=1 first as under pcscd. There is at least one. */
    private List<Protocol> usable(LinkTerms terms, List<Protocol> offered) throws NotSupportedException {
        List<Protocol> usable = new ArrayList<>(List.of(Protocol.T1, Protocol.T0));
        usable.retainAll(offered);
        usable.retainAll(wanted);
        if (usable.isEmpty()) {
            throw new NotSupportedException("The card in " + link + " offers "
                    + (offered.isEmpty() ? "neither T=0 nor T=1" : offered + ", none of " + wanted) + ". Its ATR is "
                    + terms.atr());
        }
        // A reader that takes APDUs and has powered the card will carry them, whatever its dwProtocols says.
        Set<Protocol> spoken = link.descriptor().protocols();
        if (!Collections.disjoint(usable, spoken)) {
            usable.retainAll(spoken);
        } else if (isTpduLevel() && !spoken.isEmpty()) {
            throw new NotSupportedException(
                    link + " speaks only " + spoken + ", and its card needs " + usable + ". The ATR is " + terms.atr());
        }
        return usable;
    }

    private Agreement reach(Pps goal, LinkTerms terms, boolean lastResort) throws ReaderException {
        boolean switchesProtocol = !terms.startsIn(goal.protocol());
        boolean hostSendsPps = !link.descriptor().has(Feature.AUTO_PPS)
                && !link.has(Quirk.NO_PPS)
                && (switchesProtocol || !goal.rate().equals(terms.initialRate()));
        Agreement agreement =
                new Agreement(terms, goal.protocol(), hostSendsPps ? exchange(goal, lastResort) : goal.rate());
        CcidCommand command = CcidCommand.setParameters(parameters(agreement));
        if (!isTpduLevel() && terms.atr().isContactless()) {
            // The reader made this ATR up, and the card knows nothing of the values. They are sent as other drivers do.
            Optional<CcidReply> reply = link.trySend(command, deadline);
            if (reply.isPresent()) {
                requireCard(reply.get());
            }
            return agreement;
        }
        CcidReply reply = send(command);
        if (!reply.failed()) {
            return agreement;
        }
        if (goal.protocol() == Protocol.T1 && link.has(Quirk.T1_PARAMETERS_FAIL)) {
            power.coldReset();
            return new Agreement(new LinkTerms(power.reset()), Protocol.T1, Rate.DEFAULT);
        }
        // The card may have changed where the reader has not, which only a reset undoes.
        boolean apart = hostSendsPps || (switchesProtocol && isTpduLevel());
        boolean harmless = reply.error() <= LAST_FIELD_ERROR
                ? !apart || lastResort
                : !isTpduLevel() && reply.cardStatus() == CardStatus.ACTIVE && lastResort;
        if (!harmless) {
            throw link.failure(command, reply);
        }
        return new Agreement(terms, goal.protocol(), terms.initialRate());
    }

    private Rate exchange(Pps pps, boolean lastResort) throws ReaderException {
        CcidReply reply = send(CcidCommand.xfrBlock(pps.request()));
        Optional<Rate> rate = reply.failed() ? Optional.empty() : pps.agreedRate(reply.data());
        if (!rate.isPresent() && lastResort && !reply.failed() && !isTpduLevel()) {
            // The reader took it for an APDU, so it picks the protocol itself.
            return Rate.DEFAULT;
        }
        if (!rate.isPresent()) {
            throw new CommandFailedException(
                    "The card in " + link + " did not agree to " + pps.protocol() + ": the PPS " + pps.request()
                            + " got " + (reply.failed() ? "error " + reply.errorText() : "the answer " + reply.data()),
                    reply.failed() ? reply.error() : SlotError.PROTOCOL_NOT_SUPPORTED);
        }
        return rate.get();
    }

    private CcidReply send(CcidCommand command) throws ReaderException {
        return requireCard(link.send(command, deadline));
    }

    private CcidReply requireCard(CcidReply reply) throws NoCardException {
        if (reply.failed() && reply.error() > LAST_FIELD_ERROR && reply.cardStatus() == CardStatus.ABSENT) {
            throw new NoCardException("The card left " + link + " while it was being powered");
        }
        return reply;
    }

    private boolean isTpduLevel() {
        return link.address().ccidInterface().level() == ExchangeLevel.TPDU;
    }

    private static ProtocolParameters parameters(Agreement agreement) {
        LinkTerms terms = agreement.terms();
        int rate = agreement.rate().code();
        boolean inverse = terms.atr().isInverseConvention();
        if (agreement.protocol() == Protocol.T0) {
            return new ProtocolParameters.ForT0(rate, inverse, terms.guardTime(), terms.waitingInteger(), 0);
        }
        int waitingIntegers = terms.blockWaitingInteger() << 4 | terms.characterWaitingInteger();
        boolean crc = terms.checksum() == Checksum.CRC;
        return new ProtocolParameters.ForT1(rate, inverse, crc, terms.guardTime(), waitingIntegers, 0, terms.ifsc(), 0);
    }
}
