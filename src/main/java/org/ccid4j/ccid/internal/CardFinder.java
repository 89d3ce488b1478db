package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Protocol;

/** Asks the reader what one slot holds, and powers it. Callers hold the gate. */
final class CardFinder {
    private static final Duration STATUS_LIMIT = Duration.ofSeconds(5);

    private final SlotLink link;
    private final Presence presence;
    private final AbandonedSession abandonedSession;
    private final PollingSwitch pollingSwitch;

    CardFinder(SlotLink link) {
        this.link = link;
        this.presence = link.presence();
        this.abandonedSession = new AbandonedSession(link);
        this.pollingSwitch = new PollingSwitch(link);
    }

    /** A caller's own commands may switch the reader's search for cards off, which is then not undone. */
    void noticeCommand(Bytes command) {
        abandonedSession.notice(command);
    }

    void noticeReply(Bytes command, Bytes reply) {
        pollingSwitch.notice(command, reply);
    }

    CardSession activate(Tap tap, Voltage voltage, Set<Protocol> protocols, Deadline deadline) throws ReaderException {
        try {
            presence.expectEcho();
            CardSession session = new CardSession(tap, Activation.run(link, voltage, protocols, deadline));
            if (tap.isOver()) {
                throw new CardRemovedException("The card left " + link + " while it was being powered");
            }
            presence.begin(session);
            return session;
        } catch (NoCardException e) {
            if (!tap.isOver() && !link.isSam()) {
                presence.onNoAnswer();
            }
            abandonedSession.endOnce(deadline);
            throw e;
        } catch (CommandFailedException e) {
            if (link.isSam() && e.error() == SlotError.MUTE) {
                throw new NoCardException("There is no card in " + link + ", or it does not answer", e);
            }
            abandonedSession.endOnce(deadline);
            throw e;
        }
    }

    void refreshIfStale(Deadline deadline) throws ReaderException {
        if (presence.isStale()) {
            refresh(deadline);
        }
    }

    void refresh(Deadline deadline) throws ReaderException {
        link.driver().prepare(deadline);
        link.driver().notifications().resumeIfDue();
        try {
            look(deadline);
            if (presence.tap() == null && (abandonedSession.endOnce(deadline) || pollingSwitch.turnOnOnce(deadline))) {
                look(deadline);
            }
        } catch (ReaderException e) {
            presence.markStale();
            throw e;
        }
    }

    private void look(Deadline deadline) throws ReaderException {
        presence.markAsked();
        if (link.address().kind() == SlotKind.PICC && powersArrival(deadline)) {
            return;
        }
        CardStatus status = askStatus(deadline);
        if (status == CardStatus.ACTIVE && link.has(Quirk.DUMMY_ATR) && !link.isSam() && presence.wouldStartTap()) {
            confirmByPowering(deadline);
        } else {
            presence.onStatus(status);
        }
    }

    /** Whether powering has settled what is there. It saves a command between a tap and the first APDU. */
    private boolean powersArrival(Deadline deadline) throws ReaderException {
        Tap presumed = presence.presumeArrival();
        if (presumed == null) {
            return false;
        }
        try {
            activate(presumed, Voltage.AUTOMATIC, SlotDriver.ANY_PROTOCOL, deadline.atMost(STATUS_LIMIT));
            return true;
        } catch (NoCardException gone) {
            presence.onStatus(CardStatus.ABSENT);
            return true;
        } catch (CommandFailedException | NotSupportedException unusableCard) {
            return false;
        }
    }

    /** A reader that has powered its dummy says "powered" of an empty field. Only the ATR tells. */
    private void confirmByPowering(Deadline deadline) throws ReaderException {
        try {
            Activation activation = Activation.run(link, Voltage.AUTOMATIC, SlotDriver.ANY_PROTOCOL, deadline);
            presence.onStatus(CardStatus.ACTIVE);
            Tap tap = presence.tap();
            if (tap != null && !presence.isStale()) {
                presence.begin(new CardSession(tap, activation));
            }
        } catch (NoCardException dummy) {
            presence.onStatus(CardStatus.ABSENT);
        } catch (CommandFailedException | NotSupportedException unusableCard) {
            presence.onStatus(CardStatus.ACTIVE);
        }
    }

    private CardStatus askStatus(Deadline deadline) throws ReaderException {
        if (link.isSam()) {
            return CardStatus.ACTIVE;
        }
        Boolean announced = presence.announcedPresent();
        if (link.has(Quirk.TRUST_NOTIFICATIONS)
                && announced != null
                && link.driver().notifications().isListening()) {
            return announced ? CardStatus.ACTIVE : CardStatus.ABSENT;
        }
        CcidCommand command = CcidCommand.getSlotStatus();
        CcidReply reply = link.send(command, deadline.atMost(STATUS_LIMIT));
        if (reply.failed() && reply.error() != SlotError.MUTE && reply.cardStatus() != CardStatus.ABSENT) {
            throw link.failure(command, reply);
        }
        return reply.cardStatus();
    }
}
