package org.ccid4j.ccid.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time use a device, in order of arrival, and lets others wait for news of it. A lock from the JDK
 * would not do: closing must end every wait, even while a thread holds the device.
 */
public final class DeviceGate {
    private final DeviceLayout device;
    private final Deque<Thread> queue = new ArrayDeque<>();
    private final Object news = new Object();
    private @Nullable Thread owner;
    private int depth;
    private long newsCount;
    private volatile Runnable observer = () -> {};
    private volatile boolean closed;
    private volatile boolean gone;
    private volatile @Nullable Thread closer;

    DeviceGate(DeviceLayout device) {
        this.device = device;
    }

    /** Takes the device. The thread that has it may take it again; each call needs its {@link #leave()}. */
    public synchronized void enter(Deadline deadline) throws ReaderException {
        checkUsable();
        if (owner != Thread.currentThread() && (owner != null || !queue.isEmpty())) {
            awaitTurn(deadline);
        }
        owner = Thread.currentThread();
        depth++;
    }

    public synchronized void leave() {
        if (--depth == 0) {
            owner = null;
            notifyAll();
        }
    }

    /** A count to pass to {@link #awaitNews}, taken before looking at the slots so that no change is missed. */
    public long newsCount() {
        synchronized (news) {
            return newsCount;
        }
    }

    /** Waits until something has changed since {@code seen}, or the deadline passes. */
    public void awaitNews(long seen, Deadline deadline) throws ReaderException {
        synchronized (news) {
            try {
                while (newsCount == seen && !deadline.hasPassed()) {
                    TimeUnit.NANOSECONDS.timedWait(news, deadline.remainingNanos());
                }
            } catch (InterruptedException e) {
                throw Threads.interrupted("waiting for a card on " + device);
            }
        }
        checkUsable();
    }

    /** Wakes the threads that wait for news. */
    public void announce() {
        synchronized (news) {
            newsCount++;
            news.notifyAll();
        }
        observer.run();
    }

    /** Passes all news on to {@code hint}, which must not block, in place of any earlier one. */
    void observe(Runnable hint) {
        observer = hint;
    }

    public boolean isOpen() {
        return !closed && !gone;
    }

    /** Fails if the reader is closed or unplugged, or the thread interrupted. */
    public void checkUsable() throws ReaderException {
        // A watcher closes a reader that was unplugged, and its callers need the first cause.
        if (gone) {
            throw new ReaderGoneException(device + " was unplugged. Open it again once it is back.");
        }
        if (closed || (closer != null && closer != Thread.currentThread())) {
            throw new ReaderClosedException(device + " was closed");
        }
        if (Thread.currentThread().isInterrupted()) {
            throw Threads.interrupted("using " + device);
        }
    }

    /** To all other threads it is closed from now on, so that none takes the last power-off for a reset of its card. */
    synchronized void markClosing() {
        if (closer == null) {
            closer = Thread.currentThread();
        }
    }

    void markClosed() {
        closed = true;
        wakeAll();
    }

    void markGone() {
        gone = true;
        wakeAll();
    }

    private void awaitTurn(Deadline deadline) throws ReaderException {
        Thread me = Thread.currentThread();
        queue.add(me);
        try {
            while (owner != null || queue.peek() != me) {
                if (deadline.hasPassed()) {
                    throw new ReaderTimeoutException(
                            "Other threads kept " + device + " busy for " + deadline + ", so nothing was sent");
                }
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
                checkUsable();
            }
        } catch (InterruptedException e) {
            throw Threads.interrupted("waiting for " + device);
        } finally {
            queue.remove(me);
            notifyAll();
        }
    }

    private void wakeAll() {
        synchronized (this) {
            notifyAll();
        }
        announce();
    }
}
