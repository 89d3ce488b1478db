package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.ccid4j.tag.internal.TagLink.Framing;
import org.jspecify.annotations.Nullable;

/**
 * A Topaz or Jewel. Its blocks have 8 bytes, and the first 15 can also be reached byte by byte. Block 0 holds the UID,
 * blocks 13 to 15 lock and one-time bits. A Topaz 512 has more data from block 16 on.
 */
public final class TopazTag extends BlockTag {
    static final int BLOCK_SIZE = 8;
    static final int STATIC_BLOCKS = 15;
    static final int STATIC_SIZE = STATIC_BLOCKS * BLOCK_SIZE;

    private static final int LARGE_BLOCKS = 64;
    private static final int RESERVED_BLOCK = 13;
    private static final int HEADER_LENGTH = 2;
    private static final int LARGE_MEMORY = 0x12;
    private static final int RALL = 0x00;
    private static final int READ = 0x01;
    private static final int READ8 = 0x02;
    private static final int WRITE_E = 0x53;
    private static final int WRITE_E8 = 0x54;
    private static final int WRITE_NE = 0x1A;
    private static final int WRITE_NE8 = 0x1B;

    private final Bytes header;

    private TopazTag(TagChannel channel, Atr atr, Bytes header, boolean large) {
        super(channel, atr, TagType.TOPAZ, BLOCK_SIZE, large ? LARGE_BLOCKS : STATIC_BLOCKS);
        this.header = header;
    }

    static TopazTag probe(TagChannel channel, Atr atr) throws ReaderException {
        if (channel.has(Ability.TOPAZ_FRAMES)) {
            Bytes header =
                    readAll(channel).map(all -> all.slice(0, HEADER_LENGTH)).orElse(Bytes.EMPTY);
            return new TopazTag(channel, atr, header, header.startsWith(Bytes.of(LARGE_MEMORY)));
        }
        boolean large = channel.has(Ability.ADDRESS_MODES)
                && channel.attempt(StorageApdus.readBinary((LARGE_BLOCKS - 1) * BLOCK_SIZE, BLOCK_SIZE))
                        .isSuccess();
        return new TopazTag(channel, atr, Bytes.EMPTY, large);
    }

    /** The header bytes HR0 and HR1, which name the chip. An ACR1552U does not tell them. */
    public Optional<Bytes> header() {
        return header.isEmpty() ? Optional.empty() : Optional.of(header);
    }

    /** The byte at an address from 0 to 119. */
    public int readByte(int address) throws ReaderException {
        Arguments.inRange("address", address, 0, STATIC_SIZE - 1);
        String action = "Reading address " + address;
        return channel.call(() -> usesFrames() ? frame(Bytes.of(READ, address), 1, action) : readBinary(address, 1))
                .get(0);
    }

    /** Writes a byte of data, at an address from 8 to 103. */
    public void writeByte(int address, int value) throws ReaderException {
        Arguments.inRange("address", address, 0, STATIC_SIZE - 1);
        Arguments.inRange("value", value, 0, 0xFF);
        checkDataBlock(address / BLOCK_SIZE);
        channel.run(() -> writeUnit(address, Bytes.of(value)));
    }

    @Override
    @Nullable
    String roleOf(int block) {
        if (block == 0) {
            return "the UID";
        }
        if (block == RESERVED_BLOCK) {
            return "reserved bytes";
        }
        return block > RESERVED_BLOCK && block <= STATIC_BLOCKS ? "lock and one-time bits" : null;
    }

    @Override
    Bytes readSome(int first, int count) throws ReaderException {
        int from = first * BLOCK_SIZE;
        int blocks = Math.min(count, first < STATIC_BLOCKS ? STATIC_BLOCKS - first : STATIC_BLOCKS);
        if (!usesFrames()) {
            return readBinary(from, blocks * BLOCK_SIZE);
        }
        if (first >= STATIC_BLOCKS) {
            return frame(Bytes.of(READ8, first), BLOCK_SIZE, "Reading block " + first);
        }
        Optional<Bytes> all = header.isEmpty() ? Optional.empty() : readAll(channel);
        if (all.isPresent()) {
            return all.get().slice(HEADER_LENGTH + from, HEADER_LENGTH + from + blocks * BLOCK_SIZE);
        }
        byte[] block = new byte[BLOCK_SIZE];
        for (int i = 0; i < BLOCK_SIZE; i++) {
            block[i] = (byte) readByte(from + i);
        }
        return Bytes.of(block);
    }

    @Override
    void writeBlock(int block, Bytes data) throws ReaderException {
        if (block >= STATIC_BLOCKS) {
            writeUnit(block * BLOCK_SIZE, data);
            return;
        }
        for (int i = 0; i < BLOCK_SIZE; i++) {
            writeUnit(block * BLOCK_SIZE + i, data.slice(i, i + 1));
        }
    }

    /** One command: a byte below address 120, a block from there on. */
    void writeUnit(int address, Bytes data) throws ReaderException {
        String action = "Writing address " + address;
        // Lock and one-time bits cannot be erased, only added to.
        boolean erase = roleOf(address / BLOCK_SIZE) == null;
        if (!usesFrames()) {
            if (!erase) {
                throw channel.unsupported("Writing a Topaz without erasing, as its lock and one-time bits need,");
            }
            channel.demand(StorageApdus.updateBinary(address, data), action, "it may be locked");
            return;
        }
        Bytes command = address < STATIC_SIZE
                ? Bytes.of(erase ? WRITE_E : WRITE_NE, address)
                : Bytes.of(erase ? WRITE_E8 : WRITE_NE8, address / BLOCK_SIZE);
        if (!frame(command.concat(data), data.length(), action).equals(data) && erase) {
            throw channel.refused(action, "it reads back otherwise, so it may be locked");
        }
    }

    private boolean usesFrames() throws NotSupportedException {
        if (!channel.has(Ability.TOPAZ_FRAMES)) {
            channel.require(Ability.ADDRESS_MODES, "Access to a Topaz");
        }
        return channel.has(Ability.TOPAZ_FRAMES);
    }

    private static Optional<Bytes> readAll(TagChannel channel) throws ReaderException {
        return channel.frame(Framing.TOPAZ, Bytes.of(RALL)).filter(all -> all.length() >= HEADER_LENGTH + STATIC_SIZE);
    }

    /** The answer's data. The tag puts the address before it, which not every reader takes off. */
    private Bytes frame(Bytes command, int length, String action) throws ReaderException {
        String reason = length == BLOCK_SIZE
                ? "the block is locked, or this reader's chip lacks the commands for blocks beyond 14"
                : "the tag did not answer, as for a locked block";
        Bytes answer = channel.frame(Framing.TOPAZ, command).orElseThrow(() -> channel.refused(action, reason));
        if (answer.length() != length && answer.length() != length + 1) {
            throw channel.malformed(action, answer);
        }
        return answer.slice(answer.length() - length);
    }

    private Bytes readBinary(int address, int length) throws ReaderException {
        String action = "Reading address " + address;
        Bytes data = channel.demand(StorageApdus.readBinary(address, length), action, "");
        if (data.length() < length) {
            throw channel.malformed(action, data);
        }
        return data.slice(0, length);
    }
}
