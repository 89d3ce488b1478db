package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * A part of the MIFARE Application Directory (NXP AN10787): a CRC, an info byte, and an application ID for each of the
 * sectors that follow the part's own.
 */
enum MadDirectory {
    /** Blocks 1 and 2 of sector 0. */
    FIRST(0, 1, 2),
    /** The three data blocks of sector 16, in version 2 only. */
    SECOND(16, 64, 3);

    private static final int BLOCK_SIZE = 16;
    private static final Bytes NDEF_APPLICATION = Bytes.of(0x03, 0xE1);
    private static final Bytes NO_SUCH_SECTOR = Bytes.of(0x05, 0x00);
    private static final int CRC_PRESET = 0xC7;
    private static final int CRC_POLYNOMIAL = 0x11D;

    /** Names sector 1 as the publisher's, as NXP's own formatting does (AN1305). */
    private static final Bytes INFO = Bytes.of(0x01);

    private final int sector;
    private final int firstBlock;
    private final int blockCount;

    MadDirectory(int sector, int firstBlock, int blockCount) {
        this.sector = sector;
        this.firstBlock = firstBlock;
        this.blockCount = blockCount;
    }

    int sector() {
        return sector;
    }

    int firstBlock() {
        return firstBlock;
    }

    int blockCount() {
        return blockCount;
    }

    /** The sectors below {@code sectorCount} that the blocks of this part give to NDEF. */
    List<Integer> ndefSectors(Bytes blocks, int sectorCount) throws MalformedDataException {
        if (blocks.get(0) != crc(blocks.slice(1))) {
            throw new MalformedDataException(
                    "The application directory in sector " + sector + " has a wrong CRC", blocks);
        }
        List<Integer> sectors = new ArrayList<>();
        for (int entry = 1; entry < entries() && sector + entry < sectorCount; entry++) {
            if (blocks.slice(2 * entry, 2 * entry + 2).equals(NDEF_APPLICATION)) {
                sectors.add(sector + entry);
            }
        }
        return sectors;
    }

    /** The blocks of this part for a tag that gives all its sectors to NDEF. */
    Bytes allNdef(int sectorCount) {
        Bytes content = INFO;
        for (int entry = 1; entry < entries(); entry++) {
            content = content.concat(sector + entry < sectorCount ? NDEF_APPLICATION : NO_SUCH_SECTOR);
        }
        return Bytes.of(crc(content)).concat(content);
    }

    private int entries() {
        return blockCount * BLOCK_SIZE / 2;
    }

    private static int crc(Bytes content) {
        int crc = CRC_PRESET;
        for (int i = 0; i < content.length(); i++) {
            crc ^= content.get(i);
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc & 0x80) == 0 ? crc << 1 : (crc << 1) ^ CRC_POLYNOMIAL;
            }
        }
        return crc;
    }
}
