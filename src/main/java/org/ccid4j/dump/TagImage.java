package org.ccid4j.dump;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An immutable copy of a tag's memory, in which each byte is known or unknown. The {@code with} methods return a
 * changed copy. An Ultralight's pages count as blocks.
 */
public abstract sealed class TagImage permits ClassicImage, UltralightImage {
    final Cells cells;
    final Map<Detail, Bytes> details;

    TagImage(Cells cells, Map<Detail, Bytes> details) {
        this.cells = cells;
        this.details = Map.copyOf(details);
    }

    /** The bytes in a block: 16 or 4. */
    public abstract int blockSize();

    /** The UID, if the image holds it. */
    public abstract Optional<Bytes> uid();

    /** A copy in which {@code data} is known, from byte {@code offset} of {@code block} on. It may span blocks. */
    public abstract TagImage with(int block, int offset, Bytes data);

    public final int blockCount() {
        return cells.length() / blockSize();
    }

    /** The block, if all of it is known. */
    public final Optional<Bytes> block(int block) {
        return cellsOf(block).known();
    }

    /** The {@code length} bytes from byte {@code offset} of {@code block} on, if all are known. */
    public final Optional<Bytes> bytes(int block, int offset, int length) {
        int from = position(block, offset, length);
        return cells.slice(from, from + length).known();
    }

    public final boolean isKnown(int block, int offset) {
        return cells.isKnown(position(block, offset, 1));
    }

    /** The blocks with at least one unknown byte, in order. */
    public final List<Integer> incompleteBlocks() {
        List<Integer> blocks = new ArrayList<>();
        for (int block = 0; block < blockCount(); block++) {
            if (!block(block).isPresent()) {
                blocks.add(block);
            }
        }
        return List.copyOf(blocks);
    }

    /** The block as hex, with {@code --} for each unknown byte. */
    public final String hex(int block) {
        return cellsOf(block).toString();
    }

    /** The manufacturer's signature over the UID. */
    public final Optional<Bytes> signature() {
        return detail(Detail.SIGNATURE);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof TagImage that
                && blockSize() == that.blockSize()
                && cells.equals(that.cells)
                && details.equals(that.details);
    }

    @Override
    public final int hashCode() {
        return 31 * cells.hashCode() + details.hashCode();
    }

    final Cells cellsOf(int block) {
        int from = position(block, 0, blockSize());
        return cells.slice(from, from + blockSize());
    }

    final Cells cellsWith(int block, int offset, Bytes data) {
        return cells.with(position(block, offset, data.length()), Cells.of(data));
    }

    final Optional<Bytes> detail(Detail detail) {
        return Optional.ofNullable(details.get(detail));
    }

    final Map<Detail, Bytes> detailsWith(Detail detail, Bytes value) {
        Map<Detail, Bytes> changed = new EnumMap<>(Detail.class);
        changed.putAll(details);
        changed.put(detail, checked(detail, value));
        return changed;
    }

    static Bytes checked(Detail detail, Bytes value) {
        if (value.length() < detail.minLength || value.length() > detail.maxLength) {
            String range = detail.minLength == detail.maxLength ? "" : detail.minLength + " to ";
            throw new IllegalArgumentException(
                    detail.label + " takes " + range + detail.maxLength + " bytes, not " + value.length());
        }
        return value;
    }

    private int position(int block, int offset, int length) {
        if (block < 0 || block >= blockCount()) {
            throw new IllegalArgumentException("block " + block + " is outside 0 to " + (blockCount() - 1));
        }
        if (offset < 0 || offset >= blockSize()) {
            throw new IllegalArgumentException("offset " + offset + " is outside 0 to " + (blockSize() - 1));
        }
        int position = block * blockSize() + offset;
        if (length < 0 || length > cells.length() - position) {
            throw new IllegalArgumentException(
                    length + " bytes from block " + block + " do not fit the image's " + blockCount() + " blocks");
        }
        return position;
    }
}
