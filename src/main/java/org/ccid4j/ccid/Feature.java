package org.ccid4j.ccid;

/** What a reader does by itself: the bits of dwFeatures, apart from the exchange level. */
public enum Feature {
    AUTO_CONFIGURATION(0x02),
    AUTO_ACTIVATION(0x04),
    AUTO_VOLTAGE(0x08),
    AUTO_CLOCK(0x10),
    AUTO_BAUD_RATE(0x20),
    AUTO_NEGOTIATION(0x40),
    AUTO_PPS(0x80),
    CLOCK_STOP(0x100),
    NON_ZERO_NAD(0x200),
    AUTO_IFSD(0x400),
    ICCD(0x800),
    WAKE_UP(0x10_0000);

    final int mask;

    Feature(int mask) {
        this.mask = mask;
    }
}
