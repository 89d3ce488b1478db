package org.ccid4j.reader;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Subscription;
import org.ccid4j.internal.Threads;
import org.jspecify.annotations.Nullable;

/** A thread that runs until it is closed. Closing never interrupts it, since that could tear a listener's write. */
abstract class Worker implements Subscription {
    private final String name;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile @Nullable Thread thread;
    private volatile boolean closed;

    Worker(String name) {
        this.name = name;
    }

    abstract void run();

    /** Ends whatever else {@link #run()} may be waiting for. */
    void onClose() {}

    final void start() {
        thread = Threads.start(name, this::run);
    }

    final boolean isClosed() {
        return closed;
    }

    /** Sleeps for {@code time}, or until woken or closed. */
    final void pause(Duration time) {
        try {
            if (!closed && wakeUps.tryAcquire(time.toNanos(), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
        } catch (InterruptedException e) {
            // Only a listener can have interrupted this thread, and that must not end the watching.
        }
    }

    final void wake() {
        wakeUps.release();
    }

    @Override
    public final void close() {
        closed = true;
        wake();
        onClose();
        Thread running = thread;
        if (running != null) {
            Threads.join(running);
        }
    }
}
