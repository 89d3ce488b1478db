package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/** Follows whether one slot holds a card, for callers that wait on several readers at once. */
public final class SlotMonitor {
    /** A look does not wait out another thread's long command. */
    private static final Duration TURN_LIMIT = Duration.ofMillis(250);

    private final SlotDriver driver;
    private final DeviceGate gate;
    private final Presence presence;

    /**
     * The result of one look.
     *
     * @param tap the card in the slot
     * @param arrivals how many cards the reader has announced, including those that left before anyone looked
     * @param lookAgain whether a change may go unannounced, so that the slot must be polled
     */
    public record Sighting(@Nullable Tap tap, long arrivals, boolean lookAgain) {}

    SlotMonitor(SlotDriver driver, DeviceGate gate) {
        this.driver = driver;
        this.gate = gate;
        this.presence = driver.link().presence();
    }

    /** Runs {@code hint}, which must not block, whenever a look at any slot of this reader may give something new. */
    public void onNews(Runnable hint) {
        gate.observe(hint);
    }

    /** Asks the reader only if its notifications leave a doubt. */
    public Sighting look(Deadline deadline) throws ReaderException {
        gate.checkUsable();
        if (presence.isStale() || driver.needsPolling()) {
            try {
                gate.enter(deadline.atMost(TURN_LIMIT));
            } catch (ReaderTimeoutException busy) {
                return sighting(true);
            }
            try {
                driver.currentTap(false, deadline);
            } finally {
                gate.leave();
            }
        }
        return sighting(driver.needsPolling());
    }

    private Sighting sighting(boolean lookAgain) {
        return new Sighting(presence.tap(), presence.arrivals(), lookAgain);
    }
}
