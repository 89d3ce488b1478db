package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** The 54 bytes in which a reader states what it can do (CCID 1.1, section 5.1). */
record ClassDescriptor(Bytes bytes) {
    static final int CONFIGURES_FROM_ATR = 0x02;

    static final int NEGOTIATES = 0x40;
    static final int SENDS_PPS = 0x80;
    static final int NEGOTIATES_IFSD = 0x400;
    static final int SHORT_APDU_LEVEL = 0x20000;
    static final int EXTENDED_APDU_LEVEL = 0x40000;

    private static final int SIZE = 54;
    private static final int LARGEST_MESSAGE = ApduChain.LONGEST_APDU + HostCommand.HEADER;
    private static final int SMALLEST_MESSAGE = 64;

    ClassDescriptor {
        if (bytes.length() != SIZE) {
            throw new IllegalArgumentException("a CCID class descriptor has 54 bytes, not " + bytes.length());
        }
    }

    static ClassDescriptor hex(String text) {
        return new ClassDescriptor(Bytes.hex(text));
    }

    int slotCount() {
        return bytes.get(4) + 1;
    }

    /** For a bPowerSelect. A reader that lists no voltage is taken to supply all. */
    boolean supplies(int powerSelect) {
        int voltages = bytes.get(5) & 0x07;
        return powerSelect == 0 || (powerSelect <= 3 && (voltages == 0 || (voltages >> (powerSelect - 1) & 1) != 0));
    }

    /** A reader that lists neither T=0 nor T=1 is taken to speak both. */
    boolean speaks(int protocol) {
        int protocols = bytes.get(6) & 0x03;
        return protocol <= 1 && (protocols == 0 || (protocols >> protocol & 1) != 0);
    }

    int maxIfsd() {
        return Wire.le32(bytes, 28);
    }

    /** Whether dwFeatures has any of these bits. */
    boolean has(int features) {
        return (Wire.le32(bytes, 40) & features) != 0;
    }

    /** The most data that one message holds. */
    int maxPayload() {
        long message = Integer.toUnsignedLong(Wire.le32(bytes, 44));
        return (int) Math.max(SMALLEST_MESSAGE, Math.min(message, LARGEST_MESSAGE)) - HostCommand.HEADER;
    }
}
