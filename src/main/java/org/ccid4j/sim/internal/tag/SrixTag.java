package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** An SRIX4K. The last block of its memory is the system area, whose address is 255. It never answers a write. */
public final class SrixTag extends Tag {
    public static final int READ = 0x08;
    public static final int WRITE = 0x09;
    public static final int BLOCK = 4;

    private static final int GET_UID = 0x0B;
    private static final int BLOCKS = 128;
    private static final int SYSTEM_ADDRESS = 0xFF;
    private static final int FIRST_COUNTER = 5;
    private static final int FIRST_LOCKABLE = 7;
    private static final int LAST_LOCKABLE = 15;

    SrixTag(Bytes uid) {
        super(
                Identity.of(Technology.SRI, Identity.sized(uid, 8), Bytes.of(0x42), 0x0007),
                new Memory(BLOCKS + 1, BLOCK));
        memory.fill(0xFF);
        memory.set(FIRST_COUNTER, Bytes.of(0xFE));
    }

    @Override
    Answer answer(Bytes frame) {
        if (frame.equals(Bytes.of(GET_UID))) {
            return Answer.of(identity().uid());
        }
        if (frame.length() < 2 || (frame.get(1) >= BLOCKS && frame.get(1) != SYSTEM_ADDRESS)) {
            return Answer.SILENCE;
        }
        int block = Math.min(frame.get(1), BLOCKS);
        if (frame.get(0) == WRITE && frame.length() == 2 + BLOCK) {
            write(block, Wire.le32(frame, 2));
        }
        return frame.get(0) == READ && frame.length() == 2 ? Answer.of(memory.block(block)) : Answer.SILENCE;
    }

    private void write(int block, int value) {
        int old = Wire.le32(memory.block(block), 0);
        if (block < FIRST_COUNTER || block == BLOCKS) {
            memory.set(block, Wire.le32(old & value));
        } else if (block < FIRST_LOCKABLE ? Integer.compareUnsigned(value, old) < 0 : !isLocked(block)) {
            memory.set(block, Wire.le32(value));
        }
    }

    /** A cleared bit of the system area's last byte locks a block; the lowest locks both 7 and 8. */
    private boolean isLocked(int block) {
        return block <= LAST_LOCKABLE && (memory.get(BLOCKS, 3) >> Math.max(0, block - 8) & 1) == 0;
    }
}
