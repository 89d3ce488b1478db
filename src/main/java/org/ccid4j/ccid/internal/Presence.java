package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the card in one slot, from notifications and replies. It does no I/O.
 *
 * <p>A change notification ends the current tap at once, since the card may have been swapped. One that may be
 * {@link OldNews} is checked against the slot's status instead, in which a new card shows as unpowered.
 *
 * <p>The status may lag behind a notification. While they disagree, the slot is polled.
 */
final class Presence {
    private static final Duration STATUS_LAG = Duration.ofSeconds(1);

    private final DeviceGate gate;
    private final OldNews oldNews = new OldNews();
    private @Nullable Tap tap;
    private @Nullable CardSession session;
    private @Nullable Boolean announcedPresent;
    private long arrivals;
    private boolean changeInDoubt;
    private Deadline statusLagEnd = Deadline.PASSED;
    private boolean removalCertain;
    private boolean arrivalCertain;
    private boolean cameUnpowered;
    private volatile boolean showsPower;
    private volatile boolean unsettled;
    private volatile boolean stale = true;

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

    /** Whether the last status contradicted a recent notification, so that it may yet change without another. */
    boolean isUnsettled() {
        return unsettled;
    }

    /** Whether a status that shows a powered card would start a tap. */
    synchronized boolean wouldStartTap() {
        return tap == null && !hasJustLeft();
    }

    /** Until when a swap would pass for old news, because the status does not tell a new card from this one. */
    synchronized Deadline blindUntil() {
        return statusShowsSwap() ? Deadline.PASSED : oldNews.uncheckedUntil();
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
        oldNews.expectBacklog();
    }

    /** Call before switching the card's power. */
    synchronized void expectEcho() {
        oldNews.expectEcho(cameUnpowered);
    }

    synchronized void onNotification(boolean present, boolean changed) {
        announcedPresent = present;
        if (!changed && present == (tap != null)) {
            return;
        }
        statusLagEnd = Deadline.after(STATUS_LAG);
        boolean mayBeOld = oldNews.covers(present, statusShowsSwap());
        removalCertain = !present && !mayBeOld;
        arrivalCertain = present && !mayBeOld;
        if (mayBeOld) {
            changeInDoubt = true;
        } else {
            arrivals += present ? 1 : 0;
            endTap();
        }
        markStale();
    }

    /** Takes the card bits of any reply. A reader that never says "powered" means nothing by "unpowered". */
    void onReply(CardStatus status) {
        if (status == CardStatus.ACTIVE && !showsPower) {
            showsPower = true;
        }
    }

    /**
     * Starts the tap of a card that was just announced, without a status, if earlier cards have shown what that would
     * say. The caller must confirm it.
     */
    synchronized @Nullable Tap presumeArrival() {
        if (!arrivalCertain || !cameUnpowered) {
            return null;
        }
        onStatus(CardStatus.INACTIVE);
        return tap;
    }

    synchronized void onStatus(CardStatus status) {
        arrivalCertain = false;
        CardSession live = liveSession();
        boolean present = status != CardStatus.ABSENT;
        unsettled = announcedPresent != null && announcedPresent != present && !statusLagEnd.hasPassed();
        if (!present) {
            removalCertain = false;
            endTap();
        } else if (status == CardStatus.INACTIVE && live != null && showsPower) {
            if (!changeInDoubt) {
                live.end("lost power, as after a suspend, a USB reset or a swap");
            }
            endTap();
        }
        changeInDoubt &= stale;
        if (present && tap == null && !(status == CardStatus.ACTIVE && hasJustLeft())) {
            tap = new Tap();
            cameUnpowered = status == CardStatus.INACTIVE;
            if (!Boolean.TRUE.equals(announcedPresent)) {
                oldNews.expectArrival();
            }
            gate.announce();
        }
    }

    /** Powering found no card. One that was just announced may still be coming into the field, and keeps its tap. */
    synchronized void onNoAnswer() {
        if (!Boolean.TRUE.equals(announcedPresent) || statusLagEnd.hasPassed()) {
            onStatus(CardStatus.ABSENT);
        }
    }

    synchronized void begin(CardSession started) {
        session = started;
        expectEcho();
    }

    /** The card stays, but has lost its state. */
    synchronized void endSession(String reason) {
        oldNews.expectEcho(false);
        if (session != null) {
            session.end(reason);
        }
    }

    /** The card has lost its state, and may be another by now. */
    synchronized void loseTrack(String reason) {
        endSession(reason);
        endTap();
        announcedPresent = null;
        removalCertain = false;
        arrivalCertain = false;
        markStale();
    }

    /** True as well while no card is powered, since then no command can go astray. */
    private boolean statusShowsSwap() {
        return liveSession() == null || (cameUnpowered && showsPower);
    }

    private boolean hasJustLeft() {
        return removalCertain && !statusLagEnd.hasPassed();
    }

    private void endTap() {
        oldNews.expectEcho(false);
        if (tap != null) {
            tap.end();
            tap = null;
            gate.announce();
        }
    }
}
