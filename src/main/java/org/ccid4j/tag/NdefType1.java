package org.ccid4j.tag;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** NFC Forum Type 1, the Topaz. Bytes 8 to 11 are the capability container: magic, version, size and access. */
final class NdefType1 implements NdefMapping, TlvMemory {
    private static final int BLOCK_SIZE = TopazTag.BLOCK_SIZE;
    private static final int MAGIC = 0xE1;
    private static final int CONTAINER = 8;
    private static final int DATA = 12;
    private static final int RESERVED = 104;
    private static final int DYNAMIC_DATA = 128;

    /** A bit for each block from block 0 on. */
    private static final int STATIC_LOCKS = 112;

    /** A bit for each block from block 16 on. */
    private static final int DYNAMIC_LOCKS = 122;

    private final TopazTag tag;

    NdefType1(TopazTag tag) {
        this.tag = tag;
    }

    @Override
    public Optional<NdefStore> find() throws ReaderException {
        TlvImage image = newImage();
        Bytes container = image.get(CONTAINER, DATA);
        if (container.get(0) != MAGIC) {
            return Optional.empty();
        }
        NdefMapping.checkVersion(tag, container.get(1) >> 4, 1);
        TlvArea area = new TlvArea(image, DATA, (container.get(2) + 1) * BLOCK_SIZE, true);
        area.reserve(RESERVED, DYNAMIC_DATA);
        return area.findStore((container.get(3) & 0x0F) == 0);
    }

    @Override
    public int unitSize(int address) {
        return address < TopazTag.STATIC_SIZE ? 1 : BLOCK_SIZE;
    }

    /** One command gives all the static memory. */
    @Override
    public Bytes read(int address, int wanted) throws ReaderException {
        int block = address / BLOCK_SIZE;
        int count = block < TopazTag.STATIC_BLOCKS
                ? TopazTag.STATIC_BLOCKS - block
                : (wanted + BLOCK_SIZE - 1) / BLOCK_SIZE;
        return tag.readSome(block, count).slice(address % BLOCK_SIZE);
    }

    @Override
    public void write(int address, Bytes unit) throws ReaderException {
        tag.writeUnit(address, unit);
    }

    @Override
    public void checkWritable(List<Integer> addresses) throws ReaderException {
        TlvImage image = newImage();
        for (int address : addresses) {
            int block = address / BLOCK_SIZE;
            int locks = address < DYNAMIC_DATA
                    ? STATIC_LOCKS + block / Byte.SIZE
                    : DYNAMIC_LOCKS + (block - DYNAMIC_DATA / BLOCK_SIZE) / Byte.SIZE;
            if ((image.get(locks) >> (block % Byte.SIZE) & 1) != 0) {
                throw tag.channel.refused("Writing block " + block, "it is locked. Nothing was written");
            }
        }
    }

    private TlvImage newImage() {
        return new TlvImage(this, tag.blockCount() * BLOCK_SIZE);
    }
}
