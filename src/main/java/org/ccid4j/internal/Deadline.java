package org.ccid4j.internal;

import java.time.Duration;

/** A moment on the monotonic clock by which a call must end. */
public final class Deadline {
    /** About a century: as good as for ever, and far from overflowing a count of nanoseconds. */
    public static final Duration FOREVER = Duration.ofDays(36_500);

    public static final Deadline PASSED = new Deadline(Duration.ZERO);

    private final Duration span;
    private final long end;

    private Deadline(Duration span) {
        this.span = span;
        this.end = System.nanoTime() + span.toNanos();
    }

    /** The deadline {@code timeout} from now. */
    public static Deadline after(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("a timeout cannot be negative: " + timeout);
        }
        return new Deadline(timeout.compareTo(FOREVER) > 0 ? FOREVER : timeout);
    }

    /** This deadline, or the one {@code limit} from now if that comes first. */
    public Deadline atMost(Duration limit) {
        return remaining().compareTo(limit) <= 0 ? this : after(limit);
    }

    public boolean hasPassed() {
        return remainingNanos() == 0;
    }

    public long remainingNanos() {
        return Math.max(0, end - System.nanoTime());
    }

    public Duration remaining() {
        return Duration.ofNanos(remainingNanos());
    }

    /** The whole time that was allowed, such as "2.5 s". */
    @Override
    public String toString() {
        // A span that was cut from another has stray nanoseconds.
        return Text.seconds(
                span.compareTo(Duration.ofSeconds(1)) < 0
                        ? span
                        : Duration.ofMillis(span.plusNanos(500_000).toMillis()));
    }
}
