package org.ccid4j.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.ccid4j.ReaderInterruptedException;

/** The library's threads: named, never keeping a JVM alive, and joined on close. */
public final class Threads {
    private static final Duration JOIN_LIMIT = Duration.ofSeconds(2);

    private Threads() {}

    /** Starts a daemon thread named "ccid4j " and {@code name}. */
    public static Thread start(String name, Runnable task) {
        Thread thread = new Thread(task, "ccid4j " + name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Waits up to 2 s for {@code thread} to end, even if interrupted. A thread that joins itself returns at once. */
    public static void join(Thread thread) {
        boolean interrupted = false;
        Deadline deadline = Deadline.after(JOIN_LIMIT);
        while (thread != Thread.currentThread() && thread.isAlive() && !deadline.hasPassed()) {
            try {
                TimeUnit.NANOSECONDS.timedJoin(thread, deadline.remainingNanos());
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Sets the interrupt flag again and gives the error to throw; {@code activity} is such as "waiting for a card". */
    public static ReaderInterruptedException interrupted(String activity) {
        Thread.currentThread().interrupt();
        return new ReaderInterruptedException("Interrupted while " + activity);
    }
}
