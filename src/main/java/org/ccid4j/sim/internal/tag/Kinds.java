package org.ccid4j.sim.internal.tag;

import java.util.List;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** Makes tags as they leave the factory. */
public final class Kinds {
    public static final List<String> NAMES = List.of(
            "classic-mini",
            "classic1k",
            "classic4k",
            "plus2k-sl1",
            "plus4k-sl1",
            "plus2k-sl2",
            "plus4k-sl2",
            "ultralight",
            "ultralight-c",
            "ultralight-ev1",
            "ntag213",
            "ntag215",
            "ntag216",
            "iso14443a",
            "iso14443b",
            "type4",
            "type4b",
            "desfire",
            "felica",
            "topaz",
            "topaz512",
            "iso15693",
            "icode-slix",
            "srix4k",
            "picopass");

    static final String SHORT_UID = "A0D98978";
    static final String LONG_UID = "04525A19B21B80";

    private static final String PUPI = "12234556";
    private static final String TOPAZ_UID = "B5C94A21";

    private Kinds() {}

    /**
     * A tag of a kind among {@link #NAMES}.
     *
     * @param uid null for the kind's own
     * @param applet what answers in the kinds {@code iso14443a} and {@code iso14443b}
     */
    public static Tag create(String kind, @Nullable Bytes uid, UnaryOperator<Bytes> applet) {
        return switch (kind) {
            case "classic-mini" -> classic(or(uid, SHORT_UID), 20);
            case "classic1k" -> classic(or(uid, SHORT_UID), 64);
            case "classic4k" -> classic(or(uid, SHORT_UID), 256);
            case "plus2k-sl1" -> classic(or(uid, LONG_UID), 128);
            case "plus4k-sl1" -> new ClassicTag(or(uid, LONG_UID), 256, 0x18, 0x0037, ClassicTag.Aes.OPTIONAL);
            case "plus2k-sl2" -> new ClassicTag(or(uid, LONG_UID), 128, 0x10, 0x0038, ClassicTag.Aes.REQUIRED);
            case "plus4k-sl2" -> new ClassicTag(or(uid, LONG_UID), 256, 0x11, 0x0039, ClassicTag.Aes.REQUIRED);
            case "ultralight" -> new UltralightTag(or(uid, LONG_UID), 16, UltralightTag.PCSC_NAME);
            case "ultralight-c" -> new UltralightCTag(or(uid, LONG_UID));
            case "ultralight-ev1" -> new NtagTag(or(uid, LONG_UID), 20, Bytes.hex("0004030101000B03"));
            case "ntag213" -> ntag(or(uid, LONG_UID), 45, "E1101200 0103A00C 340300FE");
            case "ntag215" -> ntag(or(uid, LONG_UID), 135, "E1103E00 0300FE");
            case "ntag216" -> ntag(or(uid, LONG_UID), 231, "E1106D00 0300FE");
            case "iso14443a" -> new AppletTag(Layer4Tag.typeA(or(uid, LONG_UID)), applet);
            case "iso14443b" -> new AppletTag(Layer4Tag.typeB(or(uid, PUPI)), applet);
            case "type4" -> new Type4Tag(Layer4Tag.typeA(or(uid, LONG_UID)));
            case "type4b" -> new Type4Tag(Layer4Tag.typeB(or(uid, PUPI)));
            case "desfire" -> new DesfireTag(or(uid, LONG_UID));
            case "felica" -> new FelicaTag(or(uid, "01010601CB095703"));
            case "topaz" -> new TopazTag(or(uid, TOPAZ_UID), false);
            case "topaz512" -> new TopazTag(or(uid, TOPAZ_UID), true);
            case "iso15693" -> new VicinityTag(or(uid, "5B3A1C27000007E0"), 128, 0x0000, true);
            case "icode-slix" -> new VicinityTag(or(uid, "6E2F8D14500104E0"), 28, 0x0035, false);
            case "srix4k" -> new SrixTag(or(uid, "7C4E2A19030C02D0"));
            case "picopass" -> new PicoPassTag(or(uid, "3D8A6C01F8FF12E0"));
            default -> throw new IllegalArgumentException("no kind of tag is named " + kind);
        };
    }

    /** The only tag of 128 blocks is a MIFARE Plus. */
    static Tag classic(Bytes uid, int blocks) {
        return switch (blocks) {
            case 20 -> new ClassicTag(uid, blocks, 0x09, 0x0026, ClassicTag.Aes.NONE);
            case 64 -> new ClassicTag(uid, blocks, 0x08, 0x0001, ClassicTag.Aes.NONE);
            case 128 -> new ClassicTag(uid, blocks, 0x08, 0x0036, ClassicTag.Aes.OPTIONAL);
            default -> new ClassicTag(uid, blocks, 0x18, 0x0002, ClassicTag.Aes.NONE);
        };
    }

    /** What the NTAG of this many pages answers to GET_VERSION; empty if there is none. */
    static Bytes ntagVersion(int pages) {
        int size = List.of(45, 135, 231).indexOf(pages);
        return size < 0 ? Bytes.EMPTY : Bytes.of(0x00, 0x04, 0x04, 0x02, 0x01, 0x00, 0x0F + 2 * size, 0x03);
    }

    private static Tag ntag(Bytes uid, int pages, String fromPage3) {
        Tag tag = new NtagTag(uid, pages, ntagVersion(pages));
        tag.memory.set(3, Bytes.hex(fromPage3));
        return tag;
    }

    private static Bytes or(@Nullable Bytes uid, String standard) {
        return uid != null ? uid : Bytes.hex(standard);
    }
}
