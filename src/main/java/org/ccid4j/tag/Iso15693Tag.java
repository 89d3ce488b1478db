package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.ccid4j.tag.internal.TagLink.Framing;
import org.jspecify.annotations.Nullable;

/**
 * An ISO 15693 tag, up to block 255. One that does not tell its size counts as having 256 blocks. A reader other than
 * the ACR1552U can only read and write them.
 */
public final class Iso15693Tag extends BlockTag {
    /**
     * The answer to Get System Information. All but the UID is optional.
     *
     * @param uid least significant byte first, so it ends in E0
     * @param dsfid the data storage format identifier
     * @param afi the application family identifier
     * @param blockCount the number of blocks
     * @param blockSize the bytes in a block
     * @param icReference the maker's code for the chip
     */
    public record SystemInfo(
            Bytes uid,
            OptionalInt dsfid,
            OptionalInt afi,
            OptionalInt blockCount,
            OptionalInt blockSize,
            OptionalInt icReference) {}

    private static final int READ_BLOCK = 0x20;
    private static final int WRITE_BLOCK = 0x21;
    private static final int LOCK_BLOCK = 0x22;
    private static final int READ_BLOCKS = 0x23;
    private static final int WRITE_BLOCKS = 0x24;
    private static final int SYSTEM_INFO = 0x2B;
    private static final int SECURITY_STATUS = 0x2C;
    private static final int ERROR_FLAG = 0x01;
    private static final int MAX_BLOCKS = 256;
    private static final int MAX_BLOCK_SIZE = 32;
    private static final int USUAL_BLOCK_SIZE = 4;
    private static final int UID_LENGTH = 8;

    /** Several chips refuse a read that crosses a multiple of 32 blocks. */
    private static final int BLOCKS_PER_READ = 32;

    private static final int MAX_TRANSFER = 224;

    private boolean multipleReads = true;

    private Iso15693Tag(TagChannel channel, Atr atr, int blockSize, int blockCount) {
        super(channel, atr, TagType.ISO_15693, blockSize, blockCount);
    }

    /** The block size is taken from a block, as readers may differ in the order of the two bytes that state the sizes. */
    static Iso15693Tag probe(TagChannel channel, Atr atr) throws ReaderException {
        if (!channel.has(Ability.ISO_15693_FRAMES)) {
            int length = channel.attempt(StorageApdus.readBinary(0, USUAL_BLOCK_SIZE))
                    .data()
                    .length();
            return new Iso15693Tag(channel, atr, length == 8 ? length : USUAL_BLOCK_SIZE, MAX_BLOCKS);
        }
        Optional<SystemInfo> info = tryRequest(channel, Bytes.of(SYSTEM_INFO)).flatMap(Iso15693Tag::parse);
        int count = info.map(known -> known.blockCount().orElse(MAX_BLOCKS)).orElse(MAX_BLOCKS);
        int stated =
                info.map(known -> known.blockSize().orElse(USUAL_BLOCK_SIZE)).orElse(USUAL_BLOCK_SIZE);
        int size = tryRequest(channel, Bytes.of(READ_BLOCK, 0))
                .map(Bytes::length)
                .filter(length -> length > 0 && length <= MAX_BLOCK_SIZE)
                .orElse(Math.min(stated, MAX_BLOCK_SIZE));
        return new Iso15693Tag(channel, atr, size, size != stated && size == count ? stated : count);
    }

    public SystemInfo systemInfo() throws ReaderException {
        String action = "Get System Information";
        Bytes answer = request(Bytes.of(SYSTEM_INFO), action);
        SystemInfo info = parse(answer).orElseThrow(() -> channel.malformed(action, answer));
        return info.blockCount().isPresent()
                ? new SystemInfo(
                        info.uid(),
                        info.dsfid(),
                        info.afi(),
                        OptionalInt.of(blockCount()),
                        OptionalInt.of(blockSize()),
                        info.icReference())
                : info;
    }

    /** Writes up to 224 bytes with one Write Multiple Blocks. Many chips lack it; {@link #write} works on all. */
    public void writeAtOnce(int first, Bytes data) throws ReaderException {
        int count = checkDataBlocks(first, data);
        Arguments.inRange("length", data.length(), 1, MAX_TRANSFER);
        request(
                Bytes.of(WRITE_BLOCKS, first, count - 1).concat(data),
                "Writing " + count + " blocks from " + first + " on");
    }

    /** Makes a block read-only for good. */
    public void lockIrreversibly(int block) throws ReaderException {
        checkRange(block, 1);
        request(Bytes.of(LOCK_BLOCK, block), "Locking block " + block);
    }

    /** The locked ones among {@code count} blocks from {@code first} on. */
    public List<Integer> lockedBlocks(int first, int count) throws ReaderException {
        checkRange(first, count);
        String action = "Reading the security status";
        return channel.call(() -> {
            List<Integer> locked = new ArrayList<>();
            for (int from = first; from < first + count; from += BLOCKS_PER_READ) {
                int blocks = Math.min(BLOCKS_PER_READ, first + count - from);
                Bytes status = request(Bytes.of(SECURITY_STATUS, from, blocks - 1), action);
                if (status.length() < blocks) {
                    throw channel.malformed(action, status);
                }
                for (int i = 0; i < blocks; i++) {
                    if ((status.get(i) & 1) != 0) {
                        locked.add(from + i);
                    }
                }
            }
            return List.copyOf(locked);
        });
    }

    @Override
    @Nullable
    String roleOf(int block) {
        return null;
    }

    @Override
    Bytes readSome(int first, int count) throws ReaderException {
        if (!channel.has(Ability.ISO_15693_FRAMES)) {
            return readBinary(first);
        }
        int blocks = Math.min(Math.min(count, MAX_TRANSFER / blockSize()), BLOCKS_PER_READ - first % BLOCKS_PER_READ);
        if (blocks > 1 && multipleReads) {
            Optional<Bytes> data = tryRequest(channel, Bytes.of(READ_BLOCKS, first, blocks - 1));
            if (data.isPresent() && data.get().length() == blocks * blockSize()) {
                return data.get();
            }
            multipleReads = false;
        }
        Bytes data = request(Bytes.of(READ_BLOCK, first), "Reading block " + first);
        if (data.length() != blockSize()) {
            throw channel.malformed("Reading block " + first, data);
        }
        return data;
    }

    @Override
    void writeBlock(int block, Bytes data) throws ReaderException {
        String action = "Writing block " + block;
        if (channel.has(Ability.ISO_15693_FRAMES)) {
            request(Bytes.of(WRITE_BLOCK, block).concat(data), action);
        } else {
            channel.demand(StorageApdus.updateBinary(block, data), action, "it may be locked");
        }
    }

    private Bytes request(Bytes command, String action) throws ReaderException {
        channel.require(Ability.ISO_15693_FRAMES, action);
        Bytes answer = channel.call(() -> channel.frame(Framing.ISO_15693, command))
                .orElseThrow(
                        () -> channel.refused(action, "the tag did not answer. Whether it ran the command is unknown"));
        if ((answer.get(0) & ERROR_FLAG) == 0) {
            return answer.slice(1);
        }
        if (answer.length() < 2) {
            throw channel.malformed(action, answer);
        }
        throw channel.refused(
                action, describe(answer.get(1)) + " (error " + Text.hex(answer.get(1), 2) + ")", answer.get(1));
    }

    private static Optional<Bytes> tryRequest(TagChannel channel, Bytes command) throws ReaderException {
        return channel.frame(Framing.ISO_15693, command)
                .filter(answer -> (answer.get(0) & ERROR_FLAG) == 0)
                .map(answer -> answer.slice(1));
    }

    /** The low four bits of the first byte say which of DSFID, AFI, sizes and IC reference follow the UID. */
    private static Optional<SystemInfo> parse(Bytes answer) {
        int[] flagOfField = {0x01, 0x02, 0x04, 0x04, 0x08};
        OptionalInt[] fields = new OptionalInt[flagOfField.length];
        int at = 1 + UID_LENGTH;
        if (answer.length() < at) {
            return Optional.empty();
        }
        for (int i = 0; i < fields.length; i++) {
            boolean present = (answer.get(0) & flagOfField[i]) != 0;
            if (present && at == answer.length()) {
                return Optional.empty();
            }
            // The sizes are stated less one.
            int bias = flagOfField[i] == 0x04 ? 1 : 0;
            fields[i] = present ? OptionalInt.of(answer.get(at++) + bias) : OptionalInt.empty();
        }
        return Optional.of(
                new SystemInfo(answer.slice(1, 1 + UID_LENGTH), fields[0], fields[1], fields[2], fields[3], fields[4]));
    }

    private static String describe(int error) {
        return switch (error) {
            case 0x01 -> "the tag lacks this command, or did not answer";
            case 0x02 -> "the tag did not understand";
            case 0x03 -> "the tag lacks this option";
            case 0x10 -> "there is no such block";
            case 0x11 -> "the block is locked already";
            case 0x12 -> "the block is locked";
            case 0x13 -> "the block could not be programmed";
            case 0x14 -> "the block could not be locked";
            default -> "the tag refused";
        };
    }
}
