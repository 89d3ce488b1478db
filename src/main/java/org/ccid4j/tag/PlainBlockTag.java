package org.ccid4j.tag;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.Atr;
import org.jspecify.annotations.Nullable;

/** An SRIX or a PicoPass, which Read Binary and Update Binary reach one block at a time. */
final class PlainBlockTag extends BlockTag {
    private static final int SRIX_BLOCK_SIZE = 4;
    private static final int SRIX_SYSTEM_BLOCK = 255;
    private static final int SRIX_FIRST_COUNTER = 5;
    private static final int SRIX_FIRST_DATA_BLOCK = 7;
    private static final List<String> PICOPASS_HEADER =
            List.of("the serial number", "configuration", "the purse", "a key", "a key", "the issuer's data");

    private PlainBlockTag(TagChannel channel, Atr atr, TagType type, int blockSize, int blockCount) {
        super(channel, atr, type, blockSize, blockCount);
    }

    /** Chips of 4096, 2048 and 512 bits share one ATR. */
    static BlockTag srix(TagChannel channel, Atr atr) throws ReaderException {
        int blocks = 16;
        for (int larger : new int[] {128, 64}) {
            if (channel.attempt(StorageApdus.readBinary(larger - 1, SRIX_BLOCK_SIZE))
                    .isSuccess()) {
                blocks = larger;
                break;
            }
        }
        return new PlainBlockTag(channel, atr, TagType.SRIX, SRIX_BLOCK_SIZE, blocks);
    }

    static BlockTag picoPass(TagChannel channel, Atr atr, int blocks) {
        return new PlainBlockTag(channel, atr, TagType.PICOPASS, 8, blocks);
    }

    @Override
    @Nullable
    String roleOf(int block) {
        if (type() == TagType.PICOPASS) {
            return block < PICOPASS_HEADER.size() ? PICOPASS_HEADER.get(block) : null;
        }
        if (block == SRIX_SYSTEM_BLOCK) {
            return "lock bits";
        }
        if (block < SRIX_FIRST_COUNTER) {
            return "one-time bits";
        }
        return block < SRIX_FIRST_DATA_BLOCK ? "a counter that only counts down" : null;
    }

    @Override
    void checkRange(int first, int count) {
        if (type() != TagType.SRIX || first != SRIX_SYSTEM_BLOCK || count != 1) {
            super.checkRange(first, count);
        }
    }

    @Override
    Bytes readSome(int first, int count) throws ReaderException {
        return readBinary(first);
    }

    @Override
    void writeBlock(int block, Bytes data) throws ReaderException {
        String action = "Writing block " + block;
        channel.demand(StorageApdus.updateBinary(block, data), action, "");
        // An SRIX never answers a write, not even one that it ignores.
        if (type() == TagType.SRIX
                && roleOf(block) == null
                && !readBinary(block).equals(data)) {
            throw channel.refused(action, "it reads back otherwise, so it may be locked");
        }
    }
}
