package org.ccid4j.reader;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.ccid.internal.DeviceGate;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.ccid.internal.Tap;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.internal.Internals;

/** A place for a card on an open reader: the contactless field, a contact slot or a SAM socket. */
public final class Slot {
    /** A wait may be short or zero, but the reader still needs time to answer. */
    private static final Duration MIN_ANSWER_TIME = Duration.ofSeconds(2);

    static {
        Internals.grantDrivers(Slot::driver);
    }

    private final Reader reader;
    private final SlotDriver driver;
    private final SlotInfo info;

    Slot(Reader reader, SlotDriver driver) {
        this.reader = reader;
        this.driver = driver;
        this.info = new SlotInfo(driver.address());
    }

    public Reader reader() {
        return reader;
    }

    public SlotInfo info() {
        return info;
    }

    /** Asks the reader. A SAM socket has no switch, so this powers the SAM to find out. */
    public boolean isCardPresent() throws ReaderException {
        if (info.kind() != SlotKind.SAM) {
            return driver.currentTap(true, reader.deadline()).isPresent();
        }
        try {
            return connect().isValid();
        } catch (NoCardException empty) {
            return false;
        }
    }

    /**
     * The card that is in the slot now, powered. A card that is powered already keeps its state.
     *
     * @throws NoCardException if there is none
     */
    public Card connect() throws ReaderException {
        return new Card(this, driver.connect(reader.deadline()));
    }

    /** Like {@link #connect()}, but powers the card afresh at {@code voltage} and agrees on one of {@code protocols}. */
    public Card powerOn(Voltage voltage, Set<Protocol> protocols) throws ReaderException {
        if (protocols.isEmpty()) {
            throw new IllegalArgumentException("at least one protocol is needed");
        }
        return new Card(this, driver.powerOn(null, voltage, protocols, reader.deadline()));
    }

    /**
     * The card that is in the slot, or the next to come. To handle each tap once, follow with {@link Card#awaitRemoval}.
     *
     * @throws NoCardException if none came in time
     */
    public Card awaitCard(Duration timeout) throws ReaderException {
        Deadline deadline = Deadline.after(timeout);
        DeviceGate gate = reader.device().gate();
        for (boolean first = true; ; first = false) {
            long seen = gate.newsCount();
            boolean present =
                    first || driver.currentTap(false, answerDeadline(deadline)).isPresent();
            Optional<Card> card = present ? tryConnect(answerDeadline(deadline)) : Optional.empty();
            if (card.isPresent()) {
                return card.get();
            }
            if (deadline.hasPassed()) {
                boolean mute = present && info.kind() == SlotKind.PICC && driver.holdsUnpoweredCard();
                throw new NoCardException(
                        mute
                                ? "A card is in " + this + ", but did not answer within " + deadline
                                        + ". Hold it flat on the reader."
                                : "No card came to " + this + " within " + deadline);
            }
            boolean retry = driver.needsPolling() || driver.holdsUnpoweredCard();
            gate.awaitNews(seen, retry ? deadline.atMost(SlotDriver.POLL_INTERVAL) : deadline);
        }
    }

    /** Sends a vendor command to the reader itself, with or without a card, and returns the whole reply. */
    public Bytes escape(Bytes command) throws ReaderException {
        return escape(command, reader.timeout());
    }

    /** {@link #escape(Bytes)} with a timeout of its own. */
    public Bytes escape(Bytes command, Duration timeout) throws ReaderException {
        return driver.escape(command, Deadline.after(timeout));
    }

    /** Sends any CCID command and returns its final reply, even if that says it failed. The driver numbers it. */
    public CcidReply send(CcidCommand command) throws ReaderException {
        return send(command, reader.timeout());
    }

    /** {@link #send(CcidCommand)} with a timeout of its own. */
    public CcidReply send(CcidCommand command, Duration timeout) throws ReaderException {
        return driver.send(command, Deadline.after(timeout));
    }

    /** Takes the endpoints of this slot's interface for frames that the driver neither checks nor repairs. */
    public RawChannel openRawChannel() throws ReaderException {
        return new RawChannel(reader.device().raw(driver, reader.deadline()));
    }

    @Override
    public String toString() {
        return driver.toString();
    }

    SlotDriver driver() {
        return driver;
    }

    /** Empty if the card has gone again, or is a tag at the edge of the field that does not answer yet. */
    Optional<Card> tryConnect(Deadline deadline) throws ReaderException {
        try {
            return Optional.of(new Card(this, driver.connect(deadline)));
        } catch (NoCardException gone) {
            return Optional.empty();
        } catch (CommandFailedException mute) {
            if (info.kind() == SlotKind.PICC) {
                return Optional.empty();
            }
            throw mute;
        }
    }

    boolean awaitEnd(Tap tap, Duration timeout) throws ReaderException {
        Deadline deadline = Deadline.after(timeout);
        DeviceGate gate = reader.device().gate();
        while (!tap.isOver()) {
            long seen = gate.newsCount();
            if (!driver.currentTap(false, answerDeadline(deadline)).equals(Optional.of(tap)) || deadline.hasPassed()) {
                break;
            }
            gate.awaitNews(seen, driver.needsPolling() ? deadline.atMost(SlotDriver.POLL_INTERVAL) : deadline);
        }
        return tap.isOver();
    }

    private Deadline answerDeadline(Deadline wait) {
        Duration left = wait.remaining();
        return reader.deadline().atMost(left.compareTo(MIN_ANSWER_TIME) > 0 ? left : MIN_ANSWER_TIME);
    }
}
