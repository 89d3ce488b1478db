package org.ccid4j.dump;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;

/** The memory of a MIFARE Classic Mini, 1K, 2K or 4K. */
public final class ClassicImage extends TagImage {
    static final int BLOCK_SIZE = 16;
    static final int KEY_LENGTH = 6;
    static final int KEY_B_OFFSET = 10;
    static final int MAX_SECTORS = 40;
    static final List<Integer> BLOCK_COUNTS = List.of(20, 64, 128, 256);

    private static final int SMALL_SECTORS = 32;
    private static final int BLOCKS_IN_SMALL_SECTORS = 128;
    private static final List<String> SIZE_NAMES = List.of("Mini", "1K", "2K", "4K");

    ClassicImage(Cells cells, Map<Detail, Bytes> details) {
        super(cells, details);
    }

    /** An image of 20 (Mini), 64 (1K), 128 (2K) or 256 (4K) blocks, all unknown. */
    public static ClassicImage unknown(int blockCount) {
        if (!BLOCK_COUNTS.contains(blockCount)) {
            throw new IllegalArgumentException("a MIFARE Classic has 20, 64, 128 or 256 blocks, not " + blockCount);
        }
        return new ClassicImage(Cells.unknown(blockCount * BLOCK_SIZE), Map.of());
    }

    @Override
    public int blockSize() {
        return BLOCK_SIZE;
    }

    public int sectorCount() {
        return blockCount() <= BLOCKS_IN_SMALL_SECTORS ? blockCount() / 4 : MAX_SECTORS;
    }

    /** The UID that was recorded with the image; failing that, the one in block 0. */
    @Override
    public Optional<Bytes> uid() {
        Optional<Bytes> recorded = detail(Detail.UID);
        return recorded.isPresent() ? recorded : block(0).map(block -> block.slice(0, uidLength(block)));
    }

    public Optional<Bytes> keyA(int sector) {
        return bytes(trailer(sector), 0, KEY_LENGTH);
    }

    public Optional<Bytes> keyB(int sector) {
        return bytes(trailer(sector), KEY_B_OFFSET, KEY_LENGTH);
    }

    @Override
    public ClassicImage with(int block, int offset, Bytes data) {
        return new ClassicImage(cellsWith(block, offset, data), details);
    }

    public ClassicImage withKeyA(int sector, Bytes key) {
        return with(trailer(sector), 0, checkedKey(key));
    }

    public ClassicImage withKeyB(int sector, Bytes key) {
        return with(trailer(sector), KEY_B_OFFSET, checkedKey(key));
    }

    /** Records the UID that the tag gave, since block 0 does not say how long it is. */
    public ClassicImage withUid(Bytes uid) {
        return new ClassicImage(cells, detailsWith(Detail.UID, uid));
    }

    /** Such as "MIFARE Classic 1K". It shows no memory, which holds keys. */
    @Override
    public String toString() {
        return "MIFARE Classic " + SIZE_NAMES.get(BLOCK_COUNTS.indexOf(blockCount()));
    }

    /** Each known key once, in the order of the sectors. */
    Set<Bytes> keys() {
        Set<Bytes> keys = new LinkedHashSet<>();
        for (int sector = 0; sector < sectorCount(); sector++) {
            keyA(sector).ifPresent(keys::add);
            keyB(sector).ifPresent(keys::add);
        }
        return keys;
    }

    static int firstBlock(int sector) {
        return sector < SMALL_SECTORS ? 4 * sector : BLOCKS_IN_SMALL_SECTORS + 16 * (sector - SMALL_SECTORS);
    }

    /** Four UID bytes are followed by their XOR. Seven are followed by the SAK and an ATQA that announces them. */
    static int uidLength(Bytes block0) {
        boolean checkByteFits = (block0.get(0) ^ block0.get(1) ^ block0.get(2) ^ block0.get(3)) == block0.get(4);
        boolean announcesSeven = (block0.get(8) & 0xC0) == 0x40 && block0.get(9) == 0;
        return checkByteFits || !announcesSeven ? 4 : 7;
    }

    int trailer(int sector) {
        if (sector < 0 || sector >= sectorCount()) {
            throw new IllegalArgumentException("sector " + sector + " is outside 0 to " + (sectorCount() - 1));
        }
        return firstBlock(sector + 1) - 1;
    }

    private static Bytes checkedKey(Bytes key) {
        if (key.length() != KEY_LENGTH) {
            throw new IllegalArgumentException("a MIFARE Classic key has 6 bytes, not " + key.length());
        }
        return key;
    }
}
