package org.ccid4j.sim.internal.tag;

import java.util.Arrays;
import java.util.BitSet;
import org.ccid4j.Bytes;

/** A tag's EEPROM, free of access rules. Bytes that a dump lacks are unknown until they are written. */
public final class Memory {
    private final int blockSize;
    private final byte[] cells;
    private final BitSet unknown = new BitSet();
    private long writes;

    Memory(int blockCount, int blockSize) {
        this.blockSize = blockSize;
        this.cells = new byte[blockCount * blockSize];
    }

    public int blockSize() {
        return blockSize;
    }

    public int blockCount() {
        return cells.length / blockSize;
    }

    public Bytes all() {
        return Bytes.of(cells);
    }

    public Bytes block(int block) {
        return blocks(block, 1);
    }

    Bytes blocks(int first, int count) {
        return Bytes.copyOfRange(cells, first * blockSize, (first + count) * blockSize);
    }

    int get(int block, int offset) {
        return cells[block * blockSize + offset] & 0xFF;
    }

    void set(int block, Bytes data) {
        set(block, 0, data);
    }

    void set(int block, int offset, Bytes data) {
        int from = block * blockSize + offset;
        data.copyTo(cells, from);
        unknown.clear(from, from + data.length());
        writes++;
    }

    /** Writes as to one-time programmable bits, which can be set and never cleared. */
    void or(int block, int offset, Bytes data) {
        for (int i = 0; i < data.length(); i++) {
            set(block, offset + i, Bytes.of(get(block, offset + i) | data.get(i)));
        }
    }

    void fill(int value) {
        Arrays.fill(cells, (byte) value);
    }

    void forget(int block, int offset) {
        unknown.set(block * blockSize + offset);
    }

    boolean isKnown(int block, int offset, int length) {
        int from = block * blockSize + offset;
        int next = unknown.nextSetBit(from);
        return next < 0 || next >= from + length;
    }

    long writes() {
        return writes;
    }
}
