package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.iso7816.Atr;
import org.jspecify.annotations.Nullable;

/**
 * A tag whose memory is a row of blocks. The pages of an Ultralight or NTAG count as blocks. SRIX and PicoPass tags
 * have this class and no narrower one.
 */
public abstract class BlockTag extends Tag {
    private final int blockSize;
    private final int blockCount;

    BlockTag(TagChannel channel, Atr atr, TagType type, int blockSize, int blockCount) {
        super(channel, atr, type);
        this.blockSize = blockSize;
        this.blockCount = blockCount;
    }

    /** The bytes in a block. */
    public final int blockSize() {
        return blockSize;
    }

    public final int blockCount() {
        return blockCount;
    }

    /** What a block holds if that is not plain data, such as "a sector trailer". {@link #write} refuses these. */
    public final Optional<String> specialRole(int block) {
        checkRange(block, 1);
        return Optional.ofNullable(roleOf(block));
    }

    public final Bytes read(int block) throws ReaderException {
        return read(block, 1);
    }

    /** Reads {@code count} blocks in as few commands as reader and tag allow. */
    public final Bytes read(int first, int count) throws ReaderException {
        checkRange(first, count);
        return channel.call(() -> {
            Bytes data = Bytes.EMPTY;
            while (data.length() < count * blockSize) {
                int done = data.length() / blockSize;
                data = data.concat(readSome(first + done, count - done));
            }
            return data;
        });
    }

    /**
     * Writes one or more whole blocks of plain data, one after the other from {@code first} on.
     *
     * @throws IllegalArgumentException if one of them has a {@link #specialRole}; nothing is then written
     */
    public final void write(int first, Bytes data) throws ReaderException {
        int count = checkDataBlocks(first, data);
        channel.run(() -> {
            for (int i = 0; i < count; i++) {
                writeBlock(first + i, data.slice(i * blockSize, (i + 1) * blockSize));
            }
        });
    }

    /**
     * Writes any one block, even one with keys, lock bits, one-time bits or configuration. That may never be undone.
     *
     * @throws IllegalArgumentException if the data would ruin the tag, as inconsistent access bits do
     */
    public final void writeIrreversibly(int block, Bytes data) throws ReaderException {
        checkRange(block, 1);
        Arguments.ofLength("a " + unit() + " of this " + name(), data, blockSize);
        channel.run(() -> writeBlock(block, data));
    }

    /** The word for a block in messages. */
    String unit() {
        return "block";
    }

    abstract @Nullable String roleOf(int block);

    /** At least one and at most {@code count} blocks. */
    abstract Bytes readSome(int first, int count) throws ReaderException;

    abstract void writeBlock(int block, Bytes data) throws ReaderException;

    void checkRange(int first, int count) {
        Arguments.inRange(unit(), first, 0, blockCount - 1);
        if (count < 1 || count > blockCount - first) {
            throw new IllegalArgumentException("from " + unit() + " " + first + " on, this " + name() + " has 1 to "
                    + (blockCount - first) + " " + unit() + "s, not " + count);
        }
    }

    /** The number of blocks in {@code data}. */
    final int checkDataBlocks(int first, Bytes data) {
        if (data.isEmpty() || data.length() % blockSize != 0) {
            throw new IllegalArgumentException("this " + name() + " is written in " + unit() + "s of " + blockSize
                    + " bytes; " + data.length() + " bytes do not fill them");
        }
        int count = data.length() / blockSize;
        checkRange(first, count);
        for (int block = first; block < first + count; block++) {
            checkDataBlock(block);
        }
        return count;
    }

    final void checkDataBlock(int block) {
        Optional<String> role = specialRole(block);
        if (role.isPresent()) {
            throw new IllegalArgumentException(
                    unit() + " " + block + " holds " + role.get() + ", which only writeIrreversibly may change");
        }
    }

    /** Exactly one block through Read Binary. */
    final Bytes readBinary(int block) throws ReaderException {
        String action = "Reading " + unit() + " " + block;
        Bytes data = channel.demand(StorageApdus.readBinary(block, blockSize), action, "");
        if (data.length() < blockSize) {
            throw channel.malformed(action, data);
        }
        return data.slice(0, blockSize);
    }

    /** Writes the blocks in the map's order, and accounts for them if it is interrupted. */
    final List<Integer> writeAll(Map<Integer, Bytes> blocks, Progress progress) throws ReaderException {
        List<Integer> written = new ArrayList<>();
        for (Map.Entry<Integer, Bytes> block : blocks.entrySet()) {
            try {
                if (Thread.currentThread().isInterrupted()) {
                    throw new ReaderInterruptedException("The thread was interrupted.");
                }
                writeBlock(block.getKey(), block.getValue());
            } catch (ReaderException e) {
                throw new IncompleteRestoreException(written, block.getKey(), e);
            }
            written.add(block.getKey());
            progress.update(written.size(), blocks.size());
        }
        return List.copyOf(written);
    }
}
