package org.ccid4j.sim;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** A bulk-IN endpoint. What is queued stays until it is read or the port is reset, whoever has the device open. */
final class ReplyPipe {
    /** With this many transfers unread, the reader takes no more commands. */
    private static final int CAPACITY = 32;

    private final Deque<Transfer> queue = new ArrayDeque<>();

    /** A read by the host, which ends with a short packet or when it is full. */
    static final class Read {
        private final int limit;
        private Bytes received = Bytes.EMPTY;

        Read(int limit) {
            this.limit = limit;
        }

        Bytes received() {
            return received;
        }

        int room() {
            return limit - received.length();
        }

        void add(Bytes packets) {
            received = received.isEmpty() ? packets : received.concat(packets);
        }
    }

    /** {@code terminated} says that a zero-length packet follows if the last packet is full. */
    private record Transfer(Bytes bytes, long readyAt, boolean terminated) {}

    /** Queues a transfer that is ready {@code delay} after the one before it. */
    void add(Bytes bytes, Duration delay, boolean terminated) {
        long now = System.nanoTime();
        long backlog = queue.isEmpty() ? 0 : Math.max(0, queue.getLast().readyAt() - now);
        queue.add(new Transfer(bytes, now + backlog + delay.toNanos(), terminated));
    }

    /** Moves the packets that are ready, and says whether the read has ended. */
    boolean fill(Read read) {
        while (nanosToNext() == 0) {
            Transfer transfer = queue.remove();
            Bytes packets = Wire.head(transfer.bytes(), read.room());
            read.add(packets);
            Bytes rest = transfer.bytes().slice(packets.length());
            boolean endsShort = packets.isEmpty() || packets.length() % UsbDescriptors.BULK_PACKET != 0;
            if (!rest.isEmpty() || (read.room() == 0 && !endsShort && transfer.terminated())) {
                queue.addFirst(new Transfer(rest, transfer.readyAt(), transfer.terminated()));
            }
            if (endsShort || transfer.terminated() || read.room() == 0) {
                return true;
            }
        }
        return false;
    }

    long nanosToNext() {
        return queue.isEmpty() ? Long.MAX_VALUE : Math.max(0, queue.getFirst().readyAt() - System.nanoTime());
    }

    /** Drops the transfers that are not ready yet, and says whether there were any. */
    boolean cancelPending() {
        long now = System.nanoTime();
        return queue.removeIf(transfer -> transfer.readyAt() - now > 0);
    }

    boolean isFull() {
        return queue.size() >= CAPACITY;
    }

    boolean isEmpty() {
        return queue.isEmpty();
    }

    void clear() {
        queue.clear();
    }
}
