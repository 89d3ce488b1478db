package org.ccid4j.smartcardio;

import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.ccid.internal.SlotMonitor;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Slot;
import org.ccid4j.reader.internal.Internals;
import org.jspecify.annotations.Nullable;

/** A slot of an open reader, and what it holds. */
final class OpenSlot {
    private final Slot slot;
    private final SlotMonitor monitor;

    /** A SAM socket has no switch. It is powered once to find out, since SAMs do not change while a reader is on. */
    private volatile @Nullable Contents sam;

    /**
     * What a look has found.
     *
     * @param card stands for one stay of one card; null if the slot is empty
     * @param arrivals counts the cards that the reader has announced, seen or not
     * @param lookAgainAfter how long this holds if no news comes
     */
    record Contents(@Nullable Object card, long arrivals, Duration lookAgainAfter) {
        boolean hasCard() {
            return card != null;
        }

        /** Whether this holds a card that {@code other} does not. */
        boolean hasOtherCardThan(Contents other) {
            return card != null && !card.equals(other.card);
        }

        boolean differsFrom(Contents earlier) {
            return hasOtherCardThan(earlier)
                    || earlier.hasOtherCardThan(this)
                    || (card == null && arrivals > earlier.arrivals);
        }
    }

    OpenSlot(Slot slot, News news, Duration contactlessSilence) {
        this.slot = slot;
        SlotDriver driver = Internals.driverOf(slot);
        this.monitor = driver.monitor();
        monitor.onNews(news::announce);
        if (slot.info().kind() == SlotKind.PICC) {
            driver.limitSilence(contactlessSilence);
        }
    }

    Slot slot() {
        return slot;
    }

    /** Causes no traffic while the reader's notifications leave no doubt. */
    Contents look() throws ReaderException {
        if (slot.info().kind() == SlotKind.SAM) {
            return lookAtSam();
        }
        SlotMonitor.Sighting sighting =
                monitor.look(Deadline.after(slot.reader().timeout()));
        return new Contents(
                sighting.tap(),
                sighting.arrivals(),
                sighting.lookAgain() ? SlotDriver.POLL_INTERVAL : Deadline.FOREVER);
    }

    /** The card, powered with one of {@code protocols}. A card that already is keeps its state. */
    Card connect(Set<Protocol> protocols) throws ReaderException {
        Card card = slot.connect();
        if (protocols.contains(card.protocol())) {
            return card;
        }
        if (Collections.disjoint(card.atr().protocols(), protocols)) {
            throw new NotSupportedException(
                    "The card in " + slot + " offers " + card.atr().protocols() + ", not " + protocols);
        }
        return slot.powerOn(Voltage.AUTOMATIC, protocols);
    }

    /** Empty if there is no card, or one that cannot be powered. */
    Optional<Card> connectIfPossible() throws ReaderException {
        try {
            return look().hasCard() ? Optional.of(slot.connect()) : Optional.empty();
        } catch (NoCardException | CommandFailedException | NotSupportedException unusable) {
            return Optional.empty();
        }
    }

    /** An APDU with no card. Contactless readers take their own commands this way too. */
    Bytes transmitToReader(Bytes command) throws ReaderException {
        CcidReply reply = slot.send(CcidCommand.xfrBlock(command));
        if (reply.failed() || reply.data().isEmpty()) {
            throw new ReaderException(
                    "There is no usable card in " + slot + ", and the reader did not take the command");
        }
        return reply.data();
    }

    private Contents lookAtSam() throws ReaderException {
        Contents known = sam;
        if (known == null || !slot.reader().isOpen()) {
            known = new Contents(slot.isCardPresent() ? this : null, 0, Deadline.FOREVER);
            sam = known;
        }
        return known;
    }
}
