package org.ccid4j.acs;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/**
 * A run of blinks and beeps for {@link Acr122u#play}: two phases, repeated. Immutable.
 *
 * <pre>{@code LedPattern.of(halfSecond, halfSecond).withFirstLit(Led.RED).withBuzzerInFirst().repeated(3)}</pre>
 *
 * <p>An LED that neither phase lights is left as it is.
 */
public final class LedPattern {
    private static final Duration STEP = Duration.ofMillis(100);
    private static final int MAX_COUNT = 255;
    private static final int BUZZER_IN_FIRST = 0x01;
    private static final int BUZZER_IN_SECOND = 0x02;

    // Where each pair of bits, red then green, lies in the control byte.
    private static final int APPLY_FINAL_SHIFT = 2;
    private static final int FIRST_PHASE_SHIFT = 4;
    private static final int BLINKING_SHIFT = 6;

    private final int control;
    private final int first;
    private final int second;
    private final int repeats;
    private final int buzzer;

    private LedPattern(int control, int first, int second, int repeats, int buzzer) {
        this.control = control;
        this.first = first;
        this.second = second;
        this.repeats = repeats;
        this.buzzer = buzzer;
    }

    /** Two dark, silent phases, played once. Each lasts up to 25.5 s, and is rounded up to 100 ms. */
    public static LedPattern of(Duration first, Duration second) {
        return new LedPattern(0, steps(first), steps(second), 1, 0);
    }

    /** No phases, and no change. */
    static LedPattern none() {
        return new LedPattern(0, 0, 0, 0, 0);
    }

    /** Lights {@code led} in the first phase, and not in the second. */
    public LedPattern withFirstLit(Led led) {
        return withControl(led, BLINKING_SHIFT, true).withControl(led, FIRST_PHASE_SHIFT, true);
    }

    /** Lights {@code led} in the second phase, and not in the first. */
    public LedPattern withSecondLit(Led led) {
        return withControl(led, BLINKING_SHIFT, true).withControl(led, FIRST_PHASE_SHIFT, false);
    }

    public LedPattern withBuzzerInFirst() {
        return new LedPattern(control, first, second, repeats, buzzer | BUZZER_IN_FIRST);
    }

    public LedPattern withBuzzerInSecond() {
        return new LedPattern(control, first, second, repeats, buzzer | BUZZER_IN_SECOND);
    }

    /** Leaves {@code led} lit or dark at the end. Without this it returns to what it was. */
    public LedPattern withFinalState(Led led, boolean lit) {
        return withControl(led, APPLY_FINAL_SHIFT, true).withControl(led, 0, lit);
    }

    /** Plays the two phases 1 to 255 times. */
    public LedPattern repeated(int times) {
        return new LedPattern(control, first, second, Limits.inRange("the repeat count", times, 1, MAX_COUNT), buzzer);
    }

    /** How long it takes to play. */
    public Duration length() {
        return STEP.multipliedBy((long) (first + second) * repeats);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LedPattern that && control == that.control && timing().equals(that.timing());
    }

    @Override
    public int hashCode() {
        return 31 * control + timing().hashCode();
    }

    @Override
    public String toString() {
        return "LedPattern[control " + Text.hex(control, 2) + ", timing " + timing() + "]";
    }

    static LedPattern beep(Duration length) {
        return new LedPattern(0, Limits.steps("a beep", length, STEP, 1, MAX_COUNT), 0, 1, BUZZER_IN_FIRST);
    }

    int control() {
        return control;
    }

    Bytes timing() {
        return Bytes.of(first, second, repeats, buzzer);
    }

    private LedPattern withControl(Led led, int shift, boolean on) {
        if (led != Led.RED && led != Led.GREEN) {
            throw new IllegalArgumentException("the ACR122U has no " + Words.of(led) + " LED, only green, red");
        }
        int bit = (led == Led.RED ? 1 : 2) << shift;
        return new LedPattern(on ? control | bit : control & ~bit, first, second, repeats, buzzer);
    }

    private static int steps(Duration phase) {
        return Limits.steps("a phase", phase, STEP, 0, MAX_COUNT);
    }
}
