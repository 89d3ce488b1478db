package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.internal.FollowUps;
import org.ccid4j.iso7816.internal.LinkLostException;
import org.ccid4j.iso7816.internal.Transceiver;
import org.jspecify.annotations.Nullable;

/** One slot: hands out the card that it holds, and keeps commands from reaching any other. */
public final class SlotDriver {
    /** How often a slot with no working interrupt endpoint is asked. */
    public static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    /** Lets the card and the reader agree on either protocol. */
    public static final Set<Protocol> ANY_PROTOCOL = Set.of(Protocol.T0, Protocol.T1);

    private static final Bytes OPERATION_FAILED = Bytes.of(0x63, 0x00);
    private static final String NOT_SENT = "The command was not sent.";
    private static final String UNKNOWN = "Whether the command ran is unknown.";

    private final SlotLink link;
    private final DeviceGate gate;
    private final Presence presence;
    private final CardFinder finder;

    SlotDriver(SlotLink link, DeviceGate gate) {
        this.link = link;
        this.gate = gate;
        this.presence = link.presence();
        this.finder = new CardFinder(link);
    }

    public SlotAddress address() {
        return link.address();
    }

    public SlotMonitor monitor() {
        return new SlotMonitor(this, gate);
    }

    /** From now on a command times out once the reader has neither answered nor asked for time for {@code limit}. */
    public void limitSilence(Duration limit) {
        link.driver().limitSilence(link.address().slotInInterface(), limit);
    }

    /** Whether changes go unnoticed unless the slot is asked every {@link #POLL_INTERVAL}. */
    public boolean needsPolling() {
        return !link.driver().notifications().isListening() || presence.isUnsettled();
    }

    /** Whether powering may succeed later with no notification in between, as for a weak tag or an empty SAM socket. */
    public boolean holdsUnpoweredCard() {
        return link.isSam() || (presence.tap() != null && presence.liveSession() == null);
    }

    /**
     * The card in the slot, powered or not. A SAM socket has no switch, and counts as occupied until powering it fails.
     *
     * @param ask whether to ask the reader even if its notifications leave no doubt
     */
    public Optional<Tap> currentTap(boolean ask, Deadline deadline) throws ReaderException {
        gate.checkUsable();
        if (ask || presence.isStale() || needsPolling()) {
            gate.enter(deadline);
            try {
                finder.refresh(deadline);
            } finally {
                gate.leave();
            }
        }
        return Optional.ofNullable(presence.tap());
    }

    /** The session of the card in the slot. A card that is powered already is left as it is. */
    public CardSession connect(Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            link.driver().prepare(deadline);
            Tap tap = requireTap(deadline);
            CardSession live = presence.liveSession();
            return handOut(
                    live != null ? live : finder.activate(tap, Voltage.AUTOMATIC, ANY_PROTOCOL, deadline), deadline);
        } finally {
            gate.leave();
        }
    }

    /** Powers the card afresh: any card, or only the one of {@code expected}. */
    public CardSession powerOn(
            @Nullable CardSession expected, Voltage voltage, Set<Protocol> protocols, Deadline deadline)
            throws ReaderException {
        gate.enter(deadline);
        try {
            link.driver().prepare(deadline);
            if (expected != null) {
                finder.refreshIfStale(deadline);
            }
            Tap tap = expected != null ? expected.tap() : requireTap(deadline);
            if (expected != null && tap.isOver()) {
                throw expected.ended(link, "It was not reset.");
            }
            if (presence.liveSession() != null) {
                presence.endSession("was reset");
                presence.expectEcho();
                link.send(CcidCommand.powerOff(), deadline);
            }
            return handOut(finder.activate(tap, voltage, protocols, deadline), deadline);
        } finally {
            gate.leave();
        }
    }

    /** Cuts the power, unless {@code session} has ended already. */
    public void powerOff(CardSession session, Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            if (session.isLive()) {
                finder.refreshIfStale(deadline);
            }
            if (session.isLive()) {
                cutPower("was powered off", deadline);
            }
        } finally {
            gate.leave();
        }
    }

    /** Sends {@code command} once to the card of {@code session}, and to no other. */
    public Bytes transmit(CardSession session, Bytes command, Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            link.driver().prepare(deadline);
            if (session.isLive()) {
                finder.refreshIfStale(deadline);
            }
            if (!session.isLive()) {
                throw session.ended(link, NOT_SENT);
            }
            finder.noticeCommand(command);
            Bytes reply = session.activation()
                    .transport()
                    .transmit(command, (block, patience) -> sendBlock(session, block, deadline, patience));
            finder.noticeReply(command, reply);
            return reply;
        } catch (LinkLostException e) {
            cutPower("stopped answering, was powered off", deadline);
            throw session.ended(link, String.valueOf(e.getMessage()));
        } finally {
            gate.leave();
        }
    }

    /** Sends a vendor command, which needs no card. */
    public Bytes escape(Bytes data, Deadline deadline) throws ReaderException {
        CcidCommand command = CcidCommand.escape(data);
        CcidReply reply = send(command, deadline);
        if (reply.failed() && link.has(Quirk.OWN_COMMANDS_GO_TO_CARD) && data.startsWith(T0Transport.READER_CLASS)) {
            return sendAsIfToCard(data, deadline);
        }
        if (link.isFailure(reply)) {
            throw link.failure(command, reply);
        }
        return reply.data();
    }

    /** Sends any command, and returns its reply even if that says it failed. */
    public CcidReply send(CcidCommand command, Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            if (command.type() == CommandType.ICC_POWER_ON || command.type() == CommandType.ICC_POWER_OFF) {
                presence.endSession("was sent " + command.type());
            }
            CardSession live = presence.liveSession();
            if (live != null && (command.type() == CommandType.XFR_BLOCK || command.type() == CommandType.SECURE)) {
                live.activation().transport().loseStep();
            }
            finder.noticeCommand(command.data());
            CcidReply reply = link.send(command, deadline);
            finder.noticeReply(command.data(), reply.data());
            return reply;
        } finally {
            gate.leave();
        }
    }

    @Override
    public String toString() {
        return link.toString();
    }

    SlotLink link() {
        return link;
    }

    /** Cuts the power of a live card, unless that would first take a recovery. */
    void powerOffIfInStep(Deadline deadline) throws ReaderException {
        if (link.driver().isInStep() && presence.liveSession() != null) {
            cutPower("was powered off", deadline);
        }
    }

    /** Such a reader feigns a card while its slot is empty, and announces long replies with 61xx. */
    private Bytes sendAsIfToCard(Bytes command, Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            CardSession session = connect(deadline);
            Transceiver card = bytes -> transmit(session, bytes, deadline);
            Optional<CommandApdu> apdu = CommandApdu.tryParse(command);
            return apdu.isPresent() ? FollowUps.exchange(card, apdu.get()) : card.transceive(command);
        } finally {
            gate.leave();
        }
    }

    private Tap requireTap(Deadline deadline) throws ReaderException {
        return currentTap(presence.tap() == null, deadline)
                .orElseThrow(() -> new NoCardException("There is no card in " + link));
    }

    private void cutPower(String reason, Deadline deadline) throws ReaderException {
        if (presence.liveSession() != null) {
            presence.endSession(reason);
            link.send(CcidCommand.powerOff(), deadline);
        }
    }

    /** No caller gets a card while a swap could still pass for an old notification. */
    private CardSession handOut(CardSession session, Deadline deadline) throws ReaderException {
        Deadline blind = presence.blindUntil();
        while (!blind.hasPassed()
                && !deadline.hasPassed()
                && !link.isSam()
                && link.driver().notifications().isListening()) {
            gate.awaitNews(gate.newsCount(), deadline.atMost(blind.remaining()));
            blind = presence.blindUntil();
        }
        return session;
    }

    private CcidReply sendBlock(CardSession session, CcidCommand block, Deadline deadline, Duration patience)
            throws ReaderException {
        if (!session.isLive()) {
            throw session.ended(link, UNKNOWN);
        }
        if (deadline.hasPassed()) {
            throw new ReaderTimeoutException(
                    "The card in " + link + " did not finish within " + deadline + ". " + UNKNOWN);
        }
        CcidReply reply = link.send(block, deadline, patience);
        boolean failed = link.isFailure(reply);
        if (reply.failed() && reply.cardStatus() != CardStatus.ACTIVE && session.isLive()) {
            presence.onStatus(reply.cardStatus());
        } else if (failed || reply.cardStatus() == CardStatus.ABSENT) {
            // The card bits of a reply that claims success mean little on ACS readers, so ask.
            presence.markStale();
            if (failed || reply.data().equals(OPERATION_FAILED)) {
                finder.refresh(deadline);
            }
        }
        // A card that was swapped in meanwhile is unpowered, and some readers pass it the command all the same.
        boolean fromUnpowered = reply.cardStatus() == CardStatus.INACTIVE;
        if (fromUnpowered && session.isLive()) {
            finder.refreshIfStale(deadline);
        }
        // Contactless readers say 63 00 for a card that left, as for one that refused.
        if (!session.isLive() && (failed || fromUnpowered || reply.data().equals(OPERATION_FAILED))) {
            throw session.ended(link, UNKNOWN);
        }
        if (failed) {
            throw link.failure(block, reply);
        }
        return reply;
    }
}
