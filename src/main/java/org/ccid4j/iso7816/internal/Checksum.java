package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;

/** The codes that end a T=1 block (ISO 7816-3, section 11.3.4). */
public enum Checksum {
    LRC,
    /** As libccid computes it: from FFFF, not inverted, high byte first. */
    CRC;

    private static final int REFLECTED_POLYNOMIAL = 0x8408;

    int size() {
        return this == LRC ? 1 : 2;
    }

    Bytes of(Bytes bytes) {
        return this == LRC ? lrc(bytes) : crc(bytes);
    }

    private static Bytes lrc(Bytes bytes) {
        int sum = 0;
        for (int i = 0; i < bytes.length(); i++) {
            sum ^= bytes.get(i);
        }
        return Bytes.of(sum);
    }

    private static Bytes crc(Bytes bytes) {
        int register = 0xFFFF;
        for (int bit = 0; bit < bytes.length() * Byte.SIZE; bit++) {
            int input = bytes.get(bit / Byte.SIZE) >> (bit % Byte.SIZE);
            register = ((register ^ input) & 1) == 0 ? register >> 1 : (register >> 1) ^ REFLECTED_POLYNOMIAL;
        }
        return Bytes.of(register >> 8, register & 0xFF);
    }
}
