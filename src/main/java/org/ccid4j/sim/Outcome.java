package org.ccid4j.sim;

import java.time.Duration;
import org.ccid4j.Bytes;

/**
 * How a command ended.
 *
 * @param error bError
 * @param specific the last byte of the reply's header
 * @param delay how long the reader takes before it answers
 */
record Outcome(boolean failed, int error, int specific, Bytes data, Duration delay) {
    static final Outcome DONE = done(Bytes.EMPTY);
    static final Outcome MUTE = failure(Ccid.ICC_MUTE);
    static final Outcome UNSUPPORTED = failure(Ccid.NOT_SUPPORTED);

    static Outcome done(Bytes data) {
        return done(0, data);
    }

    static Outcome done(int specific, Bytes data) {
        return new Outcome(false, 0, specific, data, Duration.ZERO);
    }

    static Outcome failure(int error) {
        return new Outcome(true, error, 0, Bytes.EMPTY, Duration.ZERO);
    }

    Outcome after(Duration time) {
        return new Outcome(failed, error, specific, data, time);
    }
}
