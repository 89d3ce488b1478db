package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the card in one slot, from notifications and replies. It does no I/O.
 *
 * <p>A change notification ends the current tap at once, since the card may have been swapped. The exception is one
 * that may be older than what the driver found out by asking: readers keep notifications from before they were opened,
 * and send them only as often as the host polls. Such a one is checked against the slot's status instead, in which a
 * new card shows as unpowered.
 */
final class Presence {
    private static final Duration LATE_NOTIFICATION = Duration.ofMillis(500);

    /** The packet in the endpoint's buffer, and the state that waits behind it. */
    private static final int BACKLOG = 2;

    private final DeviceGate gate;
    private @Nullable Tap tap;
    private @Nullable CardSession session;
    private volatile boolean stale = true;
    private @Nullable Boolean announcedPresent;
    private long arrivals;
    private boolean changeInDoubt;
    private int excusedChanges;
    private boolean removalExcused;
    private Deadline excuseEnd = Deadline.after(Duration.ZERO);

    Presence(DeviceGate gate) {
        this.gate = gate;
    }

    synchronized @Nullable Tap tap() {
        return tap;
    }

    synchronized @Nullable CardSession liveSession() {
        return session != null && session.isLive() ? session : null;
    }

    /** How many cards the reader has announced, not counting notifications that may be old. */
    synchronized long arrivals() {
        return arrivals;
    }

    /** Whether the reader must be asked before {@link #tap()} can be believed. */
    boolean isStale() {
        return stale;
    }

    /** What the last notification said, if there was one. */
    synchronized @Nullable Boolean announcedPresent() {
        return announcedPresent;
    }

    void markStale() {
        stale = true;
        gate.announce();
    }

    /** Call before asking, so that a notification that overtakes the reply makes the slot stale again. */
    void markAsked() {
        stale = false;
    }

    synchronized void expectBacklog() {
        excuse(BACKLOG, true);
    }

    synchronized void onNotification(boolean present, boolean changed) {
        announcedPresent = present;
        if (!changed && present == (tap != null)) {
            return;
        }
        if (excusedChanges > 0 && (present || removalExcused) && !excuseEnd.hasPassed()) {
            excusedChanges--;
            changeInDoubt = true;
        } else {
            excusedChanges = 0;
            arrivals += present ? 1 : 0;
            endTap();
        }
        markStale();
    }

    synchronized void onStatus(CardStatus status) {
        CardSession live = liveSession();
        if (status == CardStatus.ABSENT) {
            endTap();
        } else if (status == CardStatus.INACTIVE && live != null) {
            if (!changeInDoubt) {
                live.end("lost power, as after a suspend, a USB reset or a swap");
            }
            endTap();
        }
        changeInDoubt &= stale;
        if (status != CardStatus.ABSENT && tap == null) {
            tap = new Tap();
            if (!Boolean.TRUE.equals(announcedPresent) && (excusedChanges == 0 || excuseEnd.hasPassed())) {
                excuse(1, false);
            }
            gate.announce();
        }
    }

    synchronized void begin(CardSession started) {
        session = started;
    }

    /** The card stays, but has lost its state. */
    synchronized void endSession(String reason) {
        if (session != null) {
            session.end(reason);
        }
    }

    /** The card has lost its state, and may be another by now. */
    synchronized void loseTrack(String reason) {
        endSession(reason);
        endTap();
        announcedPresent = null;
        markStale();
    }

    private void endTap() {
        if (tap != null) {
            tap.end();
            tap = null;
            gate.announce();
        }
    }

    private void excuse(int changes, boolean removals) {
        excusedChanges = changes;
        removalExcused = removals;
        excuseEnd = Deadline.after(LATE_NOTIFICATION);
    }
}
