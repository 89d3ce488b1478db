package org.ccid4j.sim;

import java.util.OptionalInt;
import org.ccid4j.Bytes;

/** bProtocolNum and its protocol data structure (CCID 1.1, section 6.1.7). */
record LineParameters(int protocol, Bytes structure) {
    static final int DEFAULT_RATE = 0x11;
    static final int BAD_RATE = HostCommand.HEADER;
    static final int CRC = 0x01;
    static final int INVERSE = 0x02;
    static final int T1_FLAGS = 0x10;
    static final LineParameters T0_DEFAULT = new LineParameters(0, Bytes.of(DEFAULT_RATE, 0, 0, 0x0A, 0));
    static final LineParameters T1_DEFAULT = new LineParameters(1, Bytes.of(DEFAULT_RATE, 0x10, 0, 0x4D, 0, 0x20, 0));

    private static final int RATE = 0;
    private static final int FLAGS = 1;
    private static final int WAITING = 3;
    private static final int CLOCK_STOP = 4;
    private static final int IFSC = 5;

    private static final int MAX_BWI = 9;

    /** Whether ISO 7816-3, tables 7 and 8, define both halves of a TA1. */
    static boolean isRate(int fiDi) {
        int fi = fiDi >> 4;
        int di = fiDi & 0x0F;
        return fi != 7 && fi != 8 && fi <= 13 && di >= 1 && di <= 9;
    }

    int rate() {
        return structure.get(RATE);
    }

    /** Whether both ends agree on protocol, checksum and speed. A reader finds the convention by itself. */
    boolean canTalkTo(LineParameters card) {
        return protocol == card.protocol
                && speed() == card.speed()
                && (structure.get(FLAGS) & CRC) == (card.structure.get(FLAGS) & CRC);
    }

    /** The offset in the message of the first field that no reader could accept. */
    OptionalInt offsetOfFault() {
        boolean t1 = protocol == 1;
        if (structure.length() != (t1 ? T1_DEFAULT : T0_DEFAULT).structure.length()) {
            return OptionalInt.of(Ccid.BAD_LENGTH);
        }
        if (!isRate(rate())) {
            return field(RATE);
        }
        int flags = structure.get(FLAGS) & ~INVERSE;
        if (t1 ? (flags & ~CRC) != T1_FLAGS : flags != 0) {
            return field(FLAGS);
        }
        if (t1 && structure.get(WAITING) >> 4 > MAX_BWI) {
            return field(WAITING);
        }
        if (structure.get(CLOCK_STOP) > 3) {
            return field(CLOCK_STOP);
        }
        return t1 && structure.get(IFSC) == 0xFF ? field(IFSC) : OptionalInt.empty();
    }

    /** Fi 0 and 1 both divide by 372. */
    private int speed() {
        return rate() >> 4 == 0 ? rate() | 0x10 : rate();
    }

    private static OptionalInt field(int index) {
        return OptionalInt.of(HostCommand.HEADER + index);
    }
}
