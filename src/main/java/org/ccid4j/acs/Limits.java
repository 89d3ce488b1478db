package org.ccid4j.acs;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** Range checks whose messages state the limit. Each {@code what} is the subject, such as "the contrast". */
final class Limits {
    private Limits() {}

    static int inRange(String what, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(what + " must be from " + min + " to " + max + ", not " + value);
        }
        return value;
    }

    static Bytes sized(String what, Bytes data, int min, int max) {
        if (data.length() < min || data.length() > max) {
            String range = min == max ? String.valueOf(max) : min + " to " + max;
            throw new IllegalArgumentException(what + " must have " + range + " bytes, not " + data.length());
        }
        return data;
    }

    /** {@code length} as a count of {@code step}s, rounded up, which must be from {@code min} to {@code max}. */
    static int steps(String what, Duration length, Duration step, int min, int max) {
        Duration longest = step.multipliedBy(max);
        if (length.isNegative() || (min > 0 && length.isZero()) || length.compareTo(longest) > 0) {
            throw new IllegalArgumentException(what + " must be from " + Text.seconds(step.multipliedBy(min)) + " to "
                    + Text.seconds(longest) + ", not " + Text.seconds(length));
        }
        return Math.max(min, (int) ((length.toNanos() + step.toNanos() - 1) / step.toNanos()));
    }
}
