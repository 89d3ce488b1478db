package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.internal.Deadline;

/**
 * Tells which change notifications may only repeat what the driver has found out by asking. Readers keep notifications
 * from before they were opened, and send them only as often as the host polls. libccid takes any notification as no more
 * than a reason to ask, so a reader may also announce a card again as it is powered, and nobody would have noticed.
 */
final class OldNews {
    /** How late one may be if the slot's status would show up a swap. */
    private static final Duration LATE = Duration.ofMillis(500);

    /** Time for the host to poll the endpoint, but not for a hand to swap cards. */
    private static final Duration PROMPT = Duration.ofMillis(150);

    /** The packet in the endpoint's buffer, and the state that waits behind it. */
    private static final int BACKLOG = 2;

    private int expected;
    private boolean mayBeRemovals;
    private Deadline lateEnd = Deadline.PASSED;
    private Deadline promptEnd = Deadline.PASSED;
    private Deadline echoEnd = Deadline.PASSED;

    void expectBacklog() {
        expect(BACKLOG, true);
    }

    void expectArrival() {
        if (expected == 0 || lateEnd.hasPassed()) {
            expect(1, false);
        }
    }

    void expectEcho(boolean possible) {
        echoEnd = possible ? Deadline.after(PROMPT) : Deadline.PASSED;
    }

    /** Until when a change passes for old even though nothing can check that. */
    Deadline uncheckedUntil() {
        return expected > 0 ? promptEnd : Deadline.PASSED;
    }

    /** Whether the change that was just notified may be old; {@code checkable} if the status would show up a swap. */
    boolean covers(boolean present, boolean checkable) {
        if (expected > 0 && (present || mayBeRemovals) && !(checkable ? lateEnd : promptEnd).hasPassed()) {
            expected--;
            return true;
        }
        expected = 0;
        return present && checkable && !echoEnd.hasPassed();
    }

    private void expect(int changes, boolean removals) {
        expected = changes;
        mayBeRemovals = removals;
        lateEnd = Deadline.after(LATE);
        promptEnd = Deadline.after(PROMPT);
    }
}
