package org.ccid4j.reader;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.internal.DeviceGate;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.ccid.internal.Tap;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/** Tells one listener of the cards of one open reader. */
final class CardWatcher extends Worker {
    private static final Duration AFTER_FAILURE = Duration.ofMillis(500);

    private final Reader reader;
    private final GuardedListener listener;
    private final List<WatchedSlot> slots = new ArrayList<>();

    CardWatcher(Reader reader, GuardedListener listener) {
        super("cards at " + reader.info().portPath());
        this.reader = reader;
        this.listener = listener;
        for (Slot slot : reader.slots()) {
            if (slot.info().kind() != SlotKind.SAM) {
                slots.add(new WatchedSlot(slot));
            }
        }
    }

    @Override
    void run() {
        String lastFailure = "";
        while (!isClosed()) {
            // An interrupt that a listener left behind would fail every call from here on.
            Thread.interrupted();
            try {
                watchOnce();
                lastFailure = "";
            } catch (ReaderClosedException e) {
                return;
            } catch (ReaderGoneException e) {
                slots.forEach(WatchedSlot::reportRemoval);
                listener.deliver(target -> target.readerDetached(reader.info()));
                return;
            } catch (ReaderException e) {
                if (!(e instanceof ReaderInterruptedException) && !lastFailure.equals(e.toString())) {
                    listener.failed(e);
                }
                lastFailure = e.toString();
                pause(AFTER_FAILURE);
            }
        }
    }

    @Override
    void onClose() {
        reader.device().gate().announce();
    }

    private void watchOnce() throws ReaderException {
        DeviceGate gate = reader.device().gate();
        long seen = gate.newsCount();
        boolean lookAgain = false;
        for (WatchedSlot slot : slots) {
            lookAgain |= slot.update();
        }
        if (!isClosed()) {
            gate.awaitNews(seen, Deadline.after(lookAgain ? SlotDriver.POLL_INTERVAL : Deadline.FOREVER));
        }
    }

    /** What the listener has been told of one slot. */
    private final class WatchedSlot {
        private final Slot slot;
        private @Nullable Card reported;
        private @Nullable Tap unusable;

        WatchedSlot(Slot slot) {
            this.slot = slot;
        }

        /** Returns whether the slot must be looked at again even if no news comes. */
        boolean update() throws ReaderException {
            Tap tap = slot.driver().currentTap(false, reader.deadline()).orElse(null);
            if (reported != null && reported.tap() != tap) {
                reportRemoval();
            }
            if (tap == null || reported != null || tap == unusable || isClosed()) {
                return slot.driver().needsPolling();
            }
            try {
                Card card = slot.tryConnect(reader.deadline()).orElse(null);
                if (card == null) {
                    return true;
                }
                reported = card;
                listener.deliver(target -> target.cardArrived(card));
            } catch (CommandFailedException | NotSupportedException e) {
                unusable = tap;
                listener.failed(e);
            }
            return slot.driver().needsPolling();
        }

        void reportRemoval() {
            Card card = reported;
            reported = null;
            if (card != null && !isClosed()) {
                listener.deliver(target -> target.cardRemoved(card));
            }
        }
    }
}
