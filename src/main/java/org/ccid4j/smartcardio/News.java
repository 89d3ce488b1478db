package org.ccid4j.smartcardio;

import java.util.concurrent.TimeUnit;
import org.ccid4j.internal.Deadline;

/** Lets threads sleep until something may have changed on any reader. */
final class News {
    private long count;

    /** Take it before looking, and pass it to {@link #await}, so that no change is missed. */
    synchronized long count() {
        return count;
    }

    synchronized void announce() {
        count++;
        notifyAll();
    }

    synchronized void await(long seen, Deadline deadline) throws InterruptedException {
        while (count == seen && !deadline.hasPassed()) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
        }
    }
}
