package org.ccid4j.iso7816.internal;

import org.ccid4j.internal.Text;

/**
 * A speed on the contacts (ISO 7816-3, tables 7 and 8).
 *
 * @param code the indices of F and D, as in TA1
 */
public record Rate(int code) {
    // 0 stands for a reserved index.
    private static final int[] F = {372, 372, 558, 744, 1116, 1488, 1860, 0, 0, 512, 768, 1024, 1536, 2048, 0, 0};
    private static final int[] D = {0, 1, 2, 4, 8, 16, 32, 64, 12, 20, 0, 0, 0, 0, 0, 0};

    /** F = 372 and D = 1, at which every card answers a reset. */
    public static final Rate DEFAULT = new Rate(0x11);

    public Rate {
        if (!isDefined(code)) {
            throw new IllegalArgumentException("ISO 7816-3 defines no rate " + Text.hex(code, 2));
        }
    }

    /** The rate of a TA1; a reserved value promises nothing, and gives the default. */
    static Rate ofTa1(int ta1) {
        return isDefined(ta1) ? new Rate(ta1) : DEFAULT;
    }

    public double bitsPerSecond(long clockKilohertz) {
        return 1000.0 * clockKilohertz / cyclesPerBit();
    }

    public boolean isFasterThan(Rate other) {
        return cyclesPerBit() < other.cyclesPerBit();
    }

    int conversionFactor() {
        return F[code >> 4];
    }

    double cyclesPerBit() {
        return (double) conversionFactor() / D[code & 0x0F];
    }

    private static boolean isDefined(int code) {
        return code >>> 8 == 0 && F[code >> 4] != 0 && D[code & 0x0F] != 0;
    }
}
