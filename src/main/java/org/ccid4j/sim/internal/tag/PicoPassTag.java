package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;

/** A PicoPass 2K, which has no keys: the serial number, the configuration, and 30 blocks of data. */
public final class PicoPassTag extends Tag {
    public static final int READ = 0x0C;
    public static final int UPDATE = 0x87;
    public static final int BLOCK = 8;

    private static final int BLOCKS = 32;
    private static final int CONFIGURATION = 1;
    private static final int WRITE_LOCKS = 3;
    private static final int CHIP_WRITABLE = 0x80;
    private static final int FIRST_LOCKABLE = 6;
    private static final int LAST_LOCKABLE = 12;

    PicoPassTag(Bytes uid) {
        super(
                Identity.of(Technology.PICOPASS_14443B, Identity.sized(uid, BLOCK), Bytes.EMPTY, 0x0017),
                new Memory(BLOCKS, BLOCK));
        memory.fill(0xFF);
        memory.set(0, uid.concat(Bytes.hex("FFFFFFFF7F1FFF2C")));
    }

    @Override
    Answer answer(Bytes frame) {
        if (frame.length() < 2) {
            return Answer.SILENCE;
        }
        // The chip ignores the address bits that it does not need.
        int block = frame.get(1) % BLOCKS;
        boolean done = frame.get(0) == UPDATE
                ? frame.length() == 2 + BLOCK && update(block, frame.slice(2))
                : frame.get(0) == READ && frame.length() == 2;
        return done ? Answer.of(memory.block(block)) : Answer.SILENCE;
    }

    private boolean update(int block, Bytes data) {
        int locks = memory.get(CONFIGURATION, WRITE_LOCKS);
        boolean locked =
                block >= FIRST_LOCKABLE && block <= LAST_LOCKABLE && (locks >> (block - FIRST_LOCKABLE) & 1) == 0;
        if (block == 0 || locked || (locks & CHIP_WRITABLE) == 0) {
            return false;
        }
        for (int i = 0; i < BLOCK; i++) {
            memory.set(block, i, Bytes.of(data.get(i) & (block == CONFIGURATION ? memory.get(block, i) : 0xFF)));
        }
        return true;
    }
}
