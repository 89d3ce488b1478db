package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;

/**
 * The access conditions of one block of a MIFARE Classic (datasheet MF1S50yyX, section 8.7). Each table has a letter for
 * each value of C1 C2 C3: key A, key B, either (*) or neither (-).
 */
enum ClassicAccess {
    READ("***B*B*-"),
    WRITE("*--BB-B-"),
    INCREMENT("*-----B-"),
    /** Also transfer and restore. */
    DECREMENT("**----*-"),
    WRITE_KEYS("AA-BB---"),
    READ_ACCESS_BITS("AAA*****"),
    WRITE_ACCESS_BITS("-A-B-B--"),
    READ_KEY_B("AAA-----");

    static final int TRAILER_GROUP = 3;

    private final String keys;

    ClassicAccess(String keys) {
        this.keys = keys;
    }

    /** Whether each bit of a trailer's bytes 6 to 8 has its inverse. If not, the sector is blocked for good. */
    static boolean isConsistent(Bytes trailer) {
        int plain = trailer.get(7) >> 4 | trailer.get(8) << 4;
        int inverted = trailer.get(6) | (trailer.get(7) & 0x0F) << 8;
        return (plain ^ inverted) == 0xFFF;
    }

    boolean allows(Bytes trailer, int group, boolean keyB) {
        int c1 = trailer.get(7) >> (4 + group) & 1;
        int c2 = trailer.get(8) >> group & 1;
        int c3 = trailer.get(8) >> (4 + group) & 1;
        char allowed = keys.charAt(c1 << 2 | c2 << 1 | c3);
        return allowed == '*' || allowed == (keyB ? 'B' : 'A');
    }
}
