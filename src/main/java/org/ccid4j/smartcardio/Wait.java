package org.ccid4j.smartcardio;

import java.time.Duration;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;

/**
 * One call of a waitFor method. A thread that waits in SunPCSC cannot be interrupted, and programs rely on their timed
 * waits ending quietly; so an interrupt is kept for the caller, and ends only a wait that has no limit.
 */
final class Wait implements AutoCloseable {
    private final News news;
    private final boolean unlimited;
    private final Deadline deadline;
    private long seen;
    private boolean interrupted;

    Wait(News news, long timeoutMillis) {
        if (timeoutMillis < 0) {
            throw new IllegalArgumentException("a timeout cannot be negative: " + timeoutMillis + " ms");
        }
        this.news = news;
        this.unlimited = timeoutMillis == 0;
        this.deadline = Deadline.after(unlimited ? Deadline.FOREVER : Duration.ofMillis(timeoutMillis));
        this.seen = news.count();
        this.interrupted = Thread.interrupted();
    }

    /** Sleeps until there is news, for at most {@code limit}. Returns false if the time was up before. */
    boolean sleep(Duration limit) throws ReaderInterruptedException {
        if (interrupted && unlimited) {
            throw new ReaderInterruptedException("Interrupted while waiting for a card to come or go");
        }
        if (deadline.hasPassed()) {
            return false;
        }
        try {
            news.await(seen, deadline.atMost(limit));
        } catch (InterruptedException e) {
            interrupted = true;
        }
        interrupted |= Thread.interrupted();
        seen = news.count();
        return true;
    }

    @Override
    public void close() {
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
