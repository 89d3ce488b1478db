package org.ccid4j.tag;

import org.ccid4j.Bytes;

/** The layout of a MIFARE Classic: 32 sectors of 4 blocks, then sectors of 16. The last block of each is its trailer. */
final class Sectors {
    static final int BLOCK_SIZE = 16;
    static final int KEY_LENGTH = 6;
    static final int ACCESS_BITS_OFFSET = 6;
    static final int USER_BYTE_OFFSET = 9;
    static final int KEY_B_OFFSET = 10;

    private static final int SMALL_SECTORS = 32;
    private static final int FIRST_LARGE_BLOCK = 128;
    private static final int BLOCKS_IN_LARGE_GROUP = 5;

    private Sectors() {}

    static int of(int block) {
        return block < FIRST_LARGE_BLOCK ? block / 4 : SMALL_SECTORS + (block - FIRST_LARGE_BLOCK) / 16;
    }

    static int firstBlock(int sector) {
        return sector < SMALL_SECTORS ? 4 * sector : FIRST_LARGE_BLOCK + 16 * (sector - SMALL_SECTORS);
    }

    static int trailer(int sector) {
        return firstBlock(sector + 1) - 1;
    }

    static boolean isTrailer(int block) {
        return block == trailer(of(block));
    }

    /** The group whose access condition governs a data block. */
    static int group(int block) {
        int index = block - firstBlock(of(block));
        return block < FIRST_LARGE_BLOCK ? index : index / BLOCKS_IN_LARGE_GROUP;
    }

    static Bytes accessBits(Bytes trailer) {
        return trailer.slice(ACCESS_BITS_OFFSET, USER_BYTE_OFFSET);
    }

    static Bytes key(Bytes trailer, KeyType type) {
        return type == KeyType.A ? trailer.slice(0, KEY_LENGTH) : trailer.slice(KEY_B_OFFSET);
    }
}
