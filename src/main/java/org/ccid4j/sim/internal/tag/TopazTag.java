package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * A Topaz 96 or 512, the NFC Forum Type 1 tag. Frames are as readers take them: the reader adds the padding and the UID,
 * and drops the address from the answer. The tag meets what it refuses with silence.
 */
public final class TopazTag extends Tag {
    public static final int READ_ALL = 0x00;
    public static final int READ = 0x01;
    public static final int WRITE_ERASE = 0x53;
    public static final int WRITE_NO_ERASE = 0x1A;
    public static final int READ_ID = 0x78;
    public static final int READ_SEGMENT = 0x10;
    public static final int READ_8 = 0x02;
    public static final int WRITE_ERASE_8 = 0x54;
    public static final int WRITE_NO_ERASE_8 = 0x1B;
    public static final int BLOCK = 8;
    public static final int STATIC_BYTES = 0x78;

    private static final int SEGMENT_BLOCKS = 16;
    private static final int STATIC_LOCKS = 0x0E;
    private static final int DYNAMIC_LOCKS = 0x0F;

    private final boolean large;

    TopazTag(Bytes uid, boolean large) {
        super(
                Identity.of(Technology.TOPAZ, Identity.sized(uid, 4), Bytes.of(0x00, 0x0C), 0x0030),
                new Memory(large ? 64 : STATIC_BYTES / BLOCK, BLOCK));
        this.large = large;
        memory.set(0, uid.concat(Bytes.hex("00102500")));
        memory.set(1, Bytes.hex(large ? "E1103F00 0103F23033 0203F00203 0300FE" : "E1100E00 0300FE"));
        memory.set(STATIC_LOCKS, Bytes.of(0x01, large ? 0xE0 : 0x60));
    }

    @Override
    Answer answer(Bytes frame) {
        int code = frame.get(0);
        Bytes header = large ? Bytes.of(0x12, 0x4C) : Bytes.of(0x11, 0x48);
        if (code == READ_ALL || code == READ_ID) {
            return Answer.of(header.concat(Wire.head(memory.all(), code == READ_ID ? 4 : STATIC_BYTES)));
        }
        if (frame.length() < 2) {
            return Answer.SILENCE;
        }
        int address = frame.get(1);
        Bytes data = frame.slice(2);
        if (code == READ || code == WRITE_ERASE || code == WRITE_NO_ERASE) {
            return address < SEGMENT_BLOCKS * BLOCK ? access(code, address, 1, data) : Answer.SILENCE;
        }
        if (!large) {
            return Answer.SILENCE;
        }
        return switch (code) {
            case READ_SEGMENT -> access(READ, (address >> 4) * SEGMENT_BLOCKS * BLOCK, SEGMENT_BLOCKS * BLOCK, data);
            case READ_8 -> access(READ, address * BLOCK, BLOCK, data);
            case WRITE_ERASE_8 -> access(WRITE_ERASE, address * BLOCK, BLOCK, data);
            case WRITE_NO_ERASE_8 -> access(WRITE_NO_ERASE, address * BLOCK, BLOCK, data);
            default -> Answer.SILENCE;
        };
    }

    private Answer access(int code, int address, int length, Bytes data) {
        int block = address / BLOCK;
        if (block >= memory.blockCount() || (code != READ && data.length() < length)) {
            return Answer.SILENCE;
        }
        boolean oneWay = block == STATIC_LOCKS || block == DYNAMIC_LOCKS;
        if (code == WRITE_NO_ERASE && (oneWay || !isLocked(block))) {
            memory.or(block, address % BLOCK, data.slice(0, length));
        } else if (code == WRITE_ERASE && !oneWay && !isLocked(block)) {
            memory.set(block, address % BLOCK, data.slice(0, length));
        } else if (code != READ) {
            return Answer.SILENCE;
        }
        return Answer.of(memory.all().slice(address, address + length));
    }

    /** One bit a block: two bytes at the start of block E, and six at the end of block F. */
    private boolean isLocked(int block) {
        return (memory.get(block < SEGMENT_BLOCKS ? STATIC_LOCKS : DYNAMIC_LOCKS, block / 8) >> (block % 8) & 1) != 0;
    }
}
