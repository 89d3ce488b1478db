package org.ccid4j.dump;

import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import org.ccid4j.Bytes;

/**
 * Collects what a parser finds until the size of the image is clear. Bad values are {@link IllegalArgumentException}s,
 * to which the parser adds file and line.
 */
final class Draft {
    private static final int MINI_BLOCKS = 20;
    private static final int BLOCKS_1K = 64;
    private static final int BLOCKS_4K = 256;

    private final int blockSize;
    private final TreeMap<Integer, Cells> blocks = new TreeMap<>();
    private final Map<Detail, Bytes> details = new EnumMap<>(Detail.class);

    Draft(int blockSize) {
        this.blockSize = blockSize;
    }

    /** Reads a decimal number of 0 to {@code max}. */
    static int number(String what, String text, int max) {
        String digits = text.trim();
        boolean valid =
                !digits.isEmpty() && digits.length() < 10 && digits.chars().allMatch(c -> c >= '0' && c <= '9');
        if (!valid || Integer.parseInt(digits) > max) {
            throw new IllegalArgumentException(what + " must be a decimal number from 0 to " + max);
        }
        return Integer.parseInt(digits);
    }

    int blockNumber(String text) {
        return number("a block number", text, (isClassic() ? BLOCKS_4K : UltralightImage.MAX_PAGES) - 1);
    }

    void addBlock(int block, String hex) {
        if (blocks.put(block, Cells.parse(hex, blockSize)) != null) {
            throw new IllegalArgumentException("block " + block + " appears twice");
        }
    }

    Cells block(int block) {
        return blocks.getOrDefault(block, Cells.unknown(blockSize));
    }

    void setBlock(int block, Cells cells) {
        blocks.put(block, cells);
    }

    /** Marks bytes as unknown, if their block is there. */
    void forget(int block, int offset, int length) {
        blocks.computeIfPresent(block, (number, cells) -> cells.with(offset, Cells.unknown(length)));
    }

    /** Other programs write a version or signature that they could not read as nothing, or as zeros. */
    void addDetail(Detail detail, Bytes value) {
        boolean zeros = value.equals(Bytes.of(new byte[value.length()]));
        boolean zerosAreAValue =
                detail == Detail.SAK || Detail.COUNTERS.contains(detail) || Detail.TEARING_FLAGS.contains(detail);
        if (!value.isEmpty() && (!zeros || zerosAreAValue)) {
            details.put(detail, TagImage.checked(detail, value));
        }
    }

    /** The image, in the smallest size that the blocks and the SAK allow. */
    TagImage finish() {
        int needed = blocks.isEmpty() ? 0 : blocks.lastKey() + 1;
        return finish(isClassic() ? classicSize(needed) : needed);
    }

    TagImage finish(int blockCount) {
        if (blocks.isEmpty()) {
            throw new IllegalArgumentException("the file holds no blocks");
        }
        if (blocks.lastKey() >= blockCount) {
            throw new IllegalArgumentException(
                    "block " + blocks.lastKey() + " lies outside the tag's " + blockCount + " blocks");
        }
        Cells cells = (isClassic() ? ClassicImage.unknown(blockCount) : UltralightImage.unknown(blockCount)).cells;
        for (Map.Entry<Integer, Cells> block : blocks.entrySet()) {
            cells = cells.with(block.getKey() * blockSize, block.getValue());
        }
        return isClassic() ? new ClassicImage(cells, details) : new UltralightImage(cells, details);
    }

    private boolean isClassic() {
        return blockSize == ClassicImage.BLOCK_SIZE;
    }

    private int classicSize(int needed) {
        if (ClassicImage.BLOCK_COUNTS.contains(needed)) {
            return needed;
        }
        int atLeast = Math.max(needed, sizeBySak());
        return ClassicImage.BLOCK_COUNTS.stream()
                .filter(count -> count >= atLeast)
                .findFirst()
                .orElse(BLOCKS_4K);
    }

    private int sizeBySak() {
        Bytes sak = details.get(Detail.SAK);
        Bytes block0 = block(0).zeroFilled();
        int value = sak != null ? sak.get(0) : block0.get(ClassicImage.uidLength(block0) == 4 ? 5 : 7);
        return switch (value & 0x1F) {
            case 0x09 -> MINI_BLOCKS;
            case 0x18 -> BLOCKS_4K;
            default -> BLOCKS_1K;
        };
    }
}
