package org.ccid4j.tag;

import java.nio.ByteBuffer;
import org.ccid4j.Bytes;

/** The commands that a reader's firmware runs on memory tags: those of PC/SC part 3, and ACS's for value blocks. */
final class StorageApdus {
    static final Bytes GET_ATS = Bytes.of(0xFF, 0xCA, 0x01, 0x00, 0x00);
    static final int KEY_SLOTS = 2;

    /** Added to a MIFARE Classic block number, for a reader that would otherwise skip trailers. */
    static final int WITH_TRAILERS = 0x8000;

    static final int STORE = 0x00;
    static final int INCREMENT = 0x01;
    static final int DECREMENT = 0x02;
    private static final int COPY = 0x03;

    private StorageApdus() {}

    static Bytes loadKey(int slot, Bytes key) {
        return Bytes.of(0xFF, 0x82, 0x00, slot, key.length()).concat(key);
    }

    static Bytes authenticate(int address, int keyType, int slot) {
        return Bytes.of(0xFF, 0x86, 0x00, 0x00, 0x05, 0x01, 0x00, address, keyType, slot);
    }

    static Bytes authenticateLegacy(int block, int keyType, int slot) {
        return Bytes.of(0xFF, 0x88, 0x00, block, keyType, slot);
    }

    /** {@code length} is at most 256. */
    static Bytes readBinary(int address, int length) {
        return Bytes.of(0xFF, 0xB0, address >> 8, address & 0xFF, length & 0xFF);
    }

    static Bytes updateBinary(int address, Bytes data) {
        return Bytes.of(0xFF, 0xD6, address >> 8, address & 0xFF, data.length()).concat(data);
    }

    static Bytes readValue(int block, int le) {
        return Bytes.of(0xFF, 0xB1, 0x00, block, le);
    }

    /** A {@code target} of 0 means the block itself. */
    static Bytes changeValue(int operation, int block, int target, int operand) {
        return Bytes.of(0xFF, 0xD7, target, block, 0x05, operation)
                .concat(Bytes.of(
                        ByteBuffer.allocate(Integer.BYTES).putInt(operand).array()));
    }

    static Bytes copyValue(int source, int target) {
        return Bytes.of(0xFF, 0xD7, 0x00, source, 0x02, COPY, target);
    }
}
