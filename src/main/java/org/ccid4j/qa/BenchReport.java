package org.ccid4j.qa;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.jspecify.annotations.Nullable;

/** What a {@link Bench} measured. The times are those of the commands that were answered. */
public final class BenchReport {
    private final Histogram times;
    private final Map<String, Long> errors;
    private final Duration elapsed;
    private final @Nullable ReaderException error;

    BenchReport(Histogram times, Map<String, Long> errors, Duration elapsed, @Nullable ReaderException error) {
        this.times = times;
        this.errors = Collections.unmodifiableMap(errors);
        this.elapsed = elapsed;
        this.error = error;
    }

    /** The number of commands, answered or not. */
    public long count() {
        return times.count() + errorCount();
    }

    public long errorCount() {
        return errors.values().stream().mapToLong(Long::longValue).sum();
    }

    /** The errors by kind, such as "timeout" or "error FE". */
    public Map<String, Long> errors() {
        return errors;
    }

    public Duration elapsed() {
        return elapsed;
    }

    /**
     * The time within which this share of the answers came, too high by less than 1%. 0 gives the shortest and 100 the
     * longest, both exactly. Empty if nothing was answered.
     */
    public Optional<Duration> percentile(double percent) {
        if (!(percent >= 0 && percent <= 100)) {
            throw new IllegalArgumentException("a percentile lies between 0 and 100, not " + percent);
        }
        return times.count() == 0 ? Optional.empty() : Optional.of(Duration.ofNanos(times.percentile(percent)));
    }

    /** What ended the run early, if anything did. */
    public Optional<ReaderException> error() {
        return Optional.ofNullable(error);
    }
}
