package org.ccid4j.ndef.internal;

import java.nio.ByteBuffer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * Block 0 of an NFC Forum Type 3 tag, the attribute information block.
 *
 * @param version major and minor mapping version, a nibble each
 * @param blocksPerRead Nbr, the most blocks that one command reads
 * @param blocksPerWrite Nbw, the most blocks that one command writes
 * @param dataBlocks Nmaxb, the blocks that can hold the message
 * @param writing WriteF: a write began and has not ended
 * @param writable the RW flag
 * @param length Ln, the length of the message in bytes
 */
public record Type3Attributes(
        int version,
        int blocksPerRead,
        int blocksPerWrite,
        int dataBlocks,
        boolean writing,
        boolean writable,
        int length) {
    public static final int BLOCK_SIZE = 16;
    public static final int VERSION_1_0 = 0x10;

    private static final int WRITE_FLAG_OFFSET = 9;
    private static final int CHECKSUM_OFFSET = 14;
    private static final int WRITE_IN_PROGRESS = 0x0F;

    /** Refuses a block of the wrong size or with a wrong checksum. */
    public static Type3Attributes decode(Bytes block) throws MalformedDataException {
        if (block.length() != BLOCK_SIZE || checksum(block.toArray()) != number(block, CHECKSUM_OFFSET, 2)) {
            throw new MalformedDataException("The attribute block of the Type 3 tag has a wrong checksum", block);
        }
        return new Type3Attributes(
                block.get(0),
                block.get(1),
                block.get(2),
                number(block, 3, 2),
                block.get(WRITE_FLAG_OFFSET) != 0,
                block.get(WRITE_FLAG_OFFSET + 1) != 0,
                number(block, WRITE_FLAG_OFFSET + 2, 3));
    }

    /** The longest message, in bytes. */
    public int capacity() {
        return dataBlocks * BLOCK_SIZE;
    }

    /** The attributes of this tag while a write is under way. */
    public Type3Attributes whileWriting() {
        return new Type3Attributes(version, blocksPerRead, blocksPerWrite, dataBlocks, true, writable, 0);
    }

    /** The attributes of this tag once it holds a message of {@code messageLength} bytes. */
    public Type3Attributes holding(int messageLength) {
        return new Type3Attributes(version, blocksPerRead, blocksPerWrite, dataBlocks, false, writable, messageLength);
    }

    /** The 16 bytes, checksum included. */
    public Bytes encode() {
        ByteBuffer block = ByteBuffer.allocate(BLOCK_SIZE)
                .put((byte) version)
                .put((byte) blocksPerRead)
                .put((byte) blocksPerWrite)
                .putShort((short) dataBlocks)
                .putInt(0)
                .put((byte) (writing ? WRITE_IN_PROGRESS : 0))
                .put((byte) (writable ? 1 : 0))
                .put((byte) (length >> 16))
                .putShort((short) length);
        return Bytes.of(block.putShort((short) checksum(block.array())).array());
    }

    private static int checksum(byte[] block) {
        int sum = 0;
        for (int i = 0; i < CHECKSUM_OFFSET; i++) {
            sum += block[i] & 0xFF;
        }
        return sum;
    }

    private static int number(Bytes block, int offset, int size) {
        int value = 0;
        for (int i = 0; i < size; i++) {
            value = (value << 8) | block.get(offset + i);
        }
        return value;
    }
}
