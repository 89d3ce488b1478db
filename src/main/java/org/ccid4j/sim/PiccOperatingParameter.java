package org.ccid4j.sim;

import java.util.List;
import org.ccid4j.sim.internal.tag.Technology;

/** The byte of {@code FF 00 50} and {@code FF 00 51} (ACR122U manual, section 6.5), as a view of the RF settings. */
final class PiccOperatingParameter {
    static final int DEFAULT = 0xFF;

    private static final int AUTO_POLLING = 0x80;
    private static final int AUTO_ATS = 0x40;
    private static final int SHORT_INTERVAL = 0x20;
    private static final List<Technology> TECHNOLOGIES = List.of(
            Technology.TYPE_A, Technology.TYPE_B, Technology.TOPAZ, Technology.FELICA_212, Technology.FELICA_424);

    private final RfSettings rf;
    private int interval = SHORT_INTERVAL;

    PiccOperatingParameter(RfSettings rf) {
        this.rf = rf;
    }

    int get() {
        int value = (rf.polling ? AUTO_POLLING : 0) | (rf.autoAts ? AUTO_ATS : 0) | interval;
        for (int i = 0; i < TECHNOLOGIES.size(); i++) {
            value |= rf.polled.contains(TECHNOLOGIES.get(i)) ? 1 << i : 0;
        }
        return value;
    }

    void set(int value) {
        rf.polling = (value & AUTO_POLLING) != 0;
        rf.autoAts = (value & AUTO_ATS) != 0;
        interval = value & SHORT_INTERVAL;
        for (int i = 0; i < TECHNOLOGIES.size(); i++) {
            rf.setPolled(TECHNOLOGIES.get(i), (value >> i & 1) != 0);
        }
    }
}
