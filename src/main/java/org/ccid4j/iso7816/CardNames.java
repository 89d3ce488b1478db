package org.ccid4j.iso7816;

import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** The names of PC/SC part 3's supplement, and those that ACS adds from F000 on. */
final class CardNames {
    private static final int BY_SAK = 0xFF;
    private static final Bytes INNOVATRON = Bytes.hex("80 4F 05 F0 49 4E 4E 4F");
    private static final Bytes CTS = Bytes.hex("80 4F 04 F0 43 54 53");

    private CardNames() {}

    static String ofStorageCard(int standard, int code) {
        return switch (code) {
            case 0x0000 -> ofStandard(standard) + " tag";
            case 0x0001 -> "MIFARE Classic 1K";
            case 0x0002 -> "MIFARE Classic 4K";
            case 0x0003 -> "MIFARE Ultralight";
            case 0x0004 -> "SLE55R";
            case 0x0006 -> "SR176";
            case 0x0007 -> "SRIX4K or SRT512";
            case 0x000E -> "my-d vicinity";
            case 0x0012 -> "Tag-it";
            case 0x0013 -> "ST LRI";
            case 0x0014 -> "ICODE SLI";
            case 0x0016 -> "ICODE1";
            case 0x0017 -> "PicoPass 2K";
            case 0x0018 -> "PicoPass 2KS";
            case 0x0019 -> "PicoPass 16K";
            case 0x001A -> "PicoPass 16KS";
            case 0x001B -> "PicoPass 16K (8x2)";
            case 0x001C -> "PicoPass 16KS (8x2)";
            case 0x001D -> "PicoPass 32KS (16+16)";
            case 0x001E -> "PicoPass 32KS (16+8x2)";
            case 0x001F -> "PicoPass 32KS (8x2+16)";
            case 0x0020 -> "PicoPass 32KS (8x2+8x2)";
            case 0x0021 -> "LRI64";
            case 0x0022 -> "ICODE UID";
            case 0x0023 -> "ICODE EPC";
            case 0x0026 -> "MIFARE Classic Mini";
            case 0x0027 -> "my-d move";
            case 0x002F -> "Jewel";
            case 0x0030, 0xF004 -> "Topaz";
            case 0x0035 -> "ICODE SLIX";
            case 0x0036 -> "MIFARE Plus 2K SL1";
            case 0x0037 -> "MIFARE Plus 4K SL1";
            case 0x0038 -> "MIFARE Plus 2K SL2";
            case 0x0039 -> "MIFARE Plus 4K SL2";
            case 0x003A -> "MIFARE Ultralight C";
            case 0x003B -> "FeliCa";
            case 0x003D -> "MIFARE Ultralight EV1";
            case 0xF011 -> "FeliCa 212K";
            case 0xF012 -> "FeliCa 424K";
            case 0xFF28 -> "JCOP 30";
            default -> code >> 8 == BY_SAK ? "tag with SAK " + Text.hex(code & 0xFF, 2) : "tag " + Text.hex(code, 4);
        };
    }

    static String ofStandard(int standard) {
        return switch (standard) {
            case 0x01, 0x02, 0x03 -> "ISO 14443 A, part " + standard;
            case 0x05, 0x06, 0x07 -> "ISO 14443 B, part " + (standard - 0x04);
            case 0x09, 0x0A, 0x0B, 0x0C -> "ISO 15693, part " + (standard - 0x08);
            case 0x11 -> "FeliCa";
            case 0x40 -> "low frequency";
            default -> "standard " + Text.hex(standard, 2);
        };
    }

    static String ofOther(Bytes historicalBytes) {
        if (historicalBytes.equals(INNOVATRON)) {
            return "Innovatron";
        }
        return historicalBytes.equals(CTS) ? "CTS" : "ISO 14443-4 card";
    }
}
