package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;

/** What the soak's cards ran, and how its calls ended. */
final class SoakLedger {
    private final BitSet ran;
    private final List<Integer> ranTwice = new CopyOnWriteArrayList<>();
    private final Map<String, Long> outcomes = new ConcurrentSkipListMap<>();
    private final Map<String, Long> mischief = new ConcurrentSkipListMap<>();
    private final AtomicLong exchanges = new AtomicLong();

    SoakLedger(int size) {
        ran = new BitSet(size);
    }

    synchronized void cardRan(int id) {
        if (ran.get(id)) {
            ranTwice.add(id);
        }
        ran.set(id);
    }

    void ended(String outcome) {
        exchanges.incrementAndGet();
        outcomes.merge(outcome, 1L, Long::sum);
    }

    void struck(String kind) {
        mischief.merge(kind, 1L, Long::sum);
    }

    /** A minute in which no call ends is a hang. */
    void awaitWhileThereIsProgress(Future<?> worker) throws InterruptedException, ExecutionException {
        while (true) {
            long before = exchanges.get();
            try {
                worker.get(1, TimeUnit.MINUTES);
                return;
            } catch (TimeoutException e) {
                assertNotEquals(before, exchanges.get(), "a call hangs");
            }
        }
    }

    void assertSound() {
        assertEquals(List.of(), ranTwice, "commands that ran twice");
        assertTrue(outcomes.get("answered") > exchanges.get() * 0.8, this::toString);
    }

    @Override
    public String toString() {
        return exchanges + " exchanges\n  outcomes: " + outcomes + "\n  mischief: " + mischief;
    }
}
