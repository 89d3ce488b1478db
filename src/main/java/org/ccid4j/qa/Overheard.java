package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.InterruptListener;

/** What came on an interrupt endpoint during a conformance run. */
final class Overheard implements InterruptListener {
    private static final int MAX_KEPT = 256;

    private final Deque<Bytes> packets = new ArrayDeque<>();
    private long count;

    @Override
    public synchronized void onPacket(Bytes packet) {
        if (packet.isEmpty()) {
            return;
        }
        if (packets.size() == MAX_KEPT) {
            packets.removeFirst();
        }
        packets.add(packet);
        count++;
        notifyAll();
    }

    @Override
    public void onFailure(ReaderException cause) {
        // An unplug shows on the bulk endpoints too, and any other failure as notifications that do not come.
    }

    synchronized long count() {
        return count;
    }

    /** The packets since {@link #count()} was {@code mark}. It waits if there are none yet. */
    synchronized List<Bytes> awaitSince(long mark, Duration wait) throws ReaderException {
        Deadline deadline = Deadline.after(wait);
        try {
            while (count == mark && !deadline.hasPassed()) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
            }
        } catch (InterruptedException e) {
            throw Threads.interrupted("waiting for a notification");
        }
        return packets.stream()
                .skip(Math.max(0, packets.size() - (count - mark)))
                .toList();
    }
}
