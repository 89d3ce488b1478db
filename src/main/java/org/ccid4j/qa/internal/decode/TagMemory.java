package org.ccid4j.qa.internal.decode;

import java.util.Set;
import org.ccid4j.Bytes;

/** Where a tag keeps its keys. While the tag is unknown, the places of every kind count. */
enum TagMemory {
    CLASSIC,
    PAGES,
    OTHER,
    UNKNOWN;

    private static final int BLOCK_SIZE = 16;
    private static final int PAGE_SIZE = 4;
    private static final int KEY_SIZE = 6;
    private static final int KEY_B = 10;
    private static final int FIRST_LARGE_SECTOR_BLOCK = 128;
    private static final int SMALL_SECTOR = 4;
    private static final int LARGE_SECTOR = 16;
    /** PWD and PACK of each size of NTAG and Ultralight EV1, and the key of Ultralight C. They read as zeros. */
    private static final Set<Integer> KEY_PAGES =
            Set.of(0x12, 0x13, 0x27, 0x28, 0x2B, 0x2C, 0x2D, 0x2E, 0x2F, 0x85, 0x86, 0xE5, 0xE6);

    /** PC/SC part 3: the application identifier in the ATR of a storage card, then its standard and its name. */
    private static final Bytes STORAGE_CARD = Bytes.hex("3B8F8001804F0CA000000306");

    private static final Set<Integer> CLASSIC_NAMES = Set.of(0x0001, 0x0002, 0x0026);
    private static final Set<Integer> PAGE_NAMES = Set.of(0x0003, 0x003A, 0x003D);
    private static final int FIRST_ISO_15693_STANDARD = 0x09;
    private static final int LAST_ISO_15693_STANDARD = 0x0C;

    static TagMemory of(Span atr) {
        if (!atr.bytes().startsWith(STORAGE_CARD)) {
            return UNKNOWN;
        }
        int standard = atr.get(STORAGE_CARD.length());
        int name = atr.word(STORAGE_CARD.length() + 1);
        if (standard >= FIRST_ISO_15693_STANDARD && standard <= LAST_ISO_15693_STANDARD) {
            return OTHER;
        }
        return CLASSIC_NAMES.contains(name) ? CLASSIC : PAGE_NAMES.contains(name) ? PAGES : UNKNOWN;
    }

    void maskRead(int firstBlock, Span data) {
        for (int at = 0; (this == CLASSIC || this == UNKNOWN) && at < data.length(); at += BLOCK_SIZE) {
            int block = firstBlock + at / BLOCK_SIZE;
            int sectorSize = block < FIRST_LARGE_SECTOR_BLOCK ? SMALL_SECTOR : LARGE_SECTOR;
            if (block % sectorSize == sectorSize - 1) {
                data.part(at, KEY_SIZE).hide();
                data.part(at + KEY_B, KEY_SIZE).hide();
            }
        }
    }

    void maskWrite(int firstBlock, Span data) {
        maskRead(firstBlock, data);
        for (int at = 0; (this == PAGES || this == UNKNOWN) && at < data.length(); at += PAGE_SIZE) {
            if (KEY_PAGES.contains(firstBlock + at / PAGE_SIZE)) {
                data.part(at, PAGE_SIZE).hide();
            }
        }
    }
}
