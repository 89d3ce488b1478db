package org.ccid4j.usb.libusb;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.ccid4j.internal.Threads;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose turn it is to call libusb for one device. Only one thread at a time does, which is what makes closing
 * safe.
 *
 * <p>A thread with a command handles the events itself, interrupt packets included, so a command costs no hand-over
 * between threads. A background thread stands in once the commands have paused, and leaves when the next one comes.
 */
final class EventLoop {
    private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(5);
    private static final long IDLE_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final LibusbContext context;
    private final Runnable afterEvents;
    private final ReentrantLock turn = new ReentrantLock();
    private final AtomicInteger waiting = new AtomicInteger();
    private final AtomicInteger turnsTaken = new AtomicInteger();
    private volatile boolean stopped;
    private volatile @Nullable Thread standIn;

    /** {@code afterEvents} runs after each round of events, outside native code, on the thread that has the turn. */
    EventLoop(LibusbContext context, Runnable afterEvents) {
        this.context = context;
        this.afterEvents = afterEvents;
    }

    void takeTurn() {
        if (!turn.tryLock()) {
            waiting.incrementAndGet();
            context.wake();
            turn.lock();
            waiting.decrementAndGet();
        }
    }

    void endTurn() {
        turnsTaken.incrementAndGet();
        turn.unlock();
    }

    boolean hasTurn() {
        return turn.isHeldByCurrentThread();
    }

    /** One round of events, which takes at most {@code nanos}. It needs the turn. */
    void handleEvents(long nanos) {
        context.handleEvents(nanos);
        afterEvents.run();
    }

    /** From now on events are handled between commands too. It needs the turn. */
    void startStandIn(String name) {
        if (standIn == null) {
            standIn = Threads.start(name, this::standIn);
        }
    }

    /** Tells whoever has the turn to give it up; nobody but the closing thread may call libusb after that. */
    void stop() {
        stopped = true;
    }

    boolean isStopped() {
        return stopped;
    }

    void joinStandIn() {
        Thread thread = standIn;
        if (thread != null) {
            LockSupport.unpark(thread);
            Threads.join(thread);
        }
    }

    private void standIn() {
        while (!stopped) {
            // The pause also follows each packet, since a command is then likely to come.
            int seen = turnsTaken.get();
            Thread.interrupted();
            LockSupport.parkNanos(QUIET_NANOS);
            if (turnsTaken.get() == seen) {
                handleEventsIfQuietSince(seen);
            }
        }
    }

    private void handleEventsIfQuietSince(int seen) {
        turn.lock();
        try {
            if (!stopped && waiting.get() == 0 && turnsTaken.get() == seen) {
                handleEvents(IDLE_NANOS);
            }
        } finally {
            turn.unlock();
        }
    }
}
