package org.ccid4j.sim;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A reader's LEDs and buzzer. */
final class Panel {
    private final Journal<Duration> beeps = new Journal<>();
    private Set<SimulatedLed> lit = Set.of();
    private long automaticBeeps;

    Set<SimulatedLed> lit() {
        return lit;
    }

    void light(Set<SimulatedLed> leds) {
        lit = Set.copyOf(leds);
    }

    /** Sets the LEDs of {@code layout}, which lists them from bit 0 up, and leaves the others. */
    void setBits(List<SimulatedLed> layout, int bits) {
        Set<SimulatedLed> leds = new HashSet<>(lit);
        for (int i = 0; i < layout.size(); i++) {
            if ((bits >> i & 1) != 0) {
                leds.add(layout.get(i));
            } else {
                leds.remove(layout.get(i));
            }
        }
        light(leds);
    }

    int bits(List<SimulatedLed> layout) {
        int bits = 0;
        for (int i = 0; i < layout.size(); i++) {
            bits |= lit.contains(layout.get(i)) ? 1 << i : 0;
        }
        return bits;
    }

    void beep(Duration length) {
        if (!length.isZero()) {
            beeps.add(length);
        }
    }

    void beepAutomaticallyIf(boolean enabled) {
        automaticBeeps += enabled ? 1 : 0;
    }

    List<Duration> beeps() {
        return beeps.latest();
    }

    long automaticBeeps() {
        return automaticBeeps;
    }

    void clearLog() {
        beeps.clear();
        automaticBeeps = 0;
    }
}
