package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.UriRecord;
import org.ccid4j.sim.SimulatedCard;

/** Tags with NDEF laid out as the specifications say, and a way to look at their memory that bypasses the driver. */
final class NdefTags {
    /** A URI record of https://example.com. */
    static final String LINK = "D1010C5504 6578616D706C652E636F6D";

    static final NdefMessage LINK_MESSAGE = NdefMessage.of(UriRecord.of("https://example.com"));
    static final String NDEF_TRAILER = "D3F7D3F7D3F7 7F0788 40 FFFFFFFFFFFF";

    /** The directories of AN1305, which give every sector to NDEF. */
    static final Bytes MAD_1 = Bytes.hex("1401" + "03E1".repeat(15));

    static final Bytes MAD_2 = Bytes.hex("E801" + "03E1".repeat(23));

    private NdefTags() {}

    /** Each reader with each kind that it reaches. */
    static Stream<String> pairs() {
        return Stream.concat(
                Stream.of("acr122u", "acr1222l", "acr1552u", "pcsc")
                        .flatMap(model -> Stream.of(
                                        "ntag215",
                                        "ultralight-c",
                                        "classic1k",
                                        "classic4k",
                                        "type4",
                                        "type4b",
                                        "felica",
                                        "topaz")
                                .filter(kind -> !(model.equals("pcsc")
                                        && Set.of("felica", "topaz").contains(kind)))
                                .map(kind -> model + ":" + kind)),
                Stream.of("acr1552u:topaz512", "acr1552u:iso15693", "acr1552u:icode-slix"));
    }

    /** A bench whose tag is formatted and empty. */
    static Bench formatted(String pair) throws ReaderException {
        String kind = pair.split(":")[1];
        Bench bench = new Bench(pair.split(":")[0], kind);
        switch (kind) {
            case "ultralight-c" -> bench.card.setBlocks(3, Bytes.hex("E1101200 0103A010 440300FE"));
            case "iso15693" -> bench.card.setBlocks(0, Bytes.hex("E1403F00 0300FE00"));
            case "icode-slix" -> bench.card.setBlocks(0, Bytes.hex("E1400E01 0300FE00"));
            case "classic1k" -> formatClassic(bench.card, 16);
            case "classic4k" -> formatClassic(bench.card, 40);
            default -> {}
        }
        return bench;
    }

    static void formatClassic(SimulatedCard card, int sectors) {
        String directoryTrailer = "A0A1A2A3A4A5 787788 " + (sectors > 16 ? "C2" : "C1") + "FFFFFFFFFFFF";
        for (int sector = 0; sector < sectors; sector++) {
            int trailer = sector < 32 ? 4 * sector + 3 : 128 + 16 * (sector - 32) + 15;
            card.setBlocks(trailer, Bytes.hex(sector == 0 || sector == 16 ? directoryTrailer : NDEF_TRAILER));
        }
        card.setBlocks(1, MAD_1);
        card.setBlocks(4, padded("0300FE", 16));
        if (sectors > 16) {
            card.setBlocks(64, MAD_2);
        }
    }

    static Bytes padded(String hex, int unit) {
        Bytes bytes = Bytes.hex(hex);
        return Bytes.of(Arrays.copyOf(bytes.toArray(), (bytes.length() + unit - 1) / unit * unit));
    }

    /** One record of unknown type that takes exactly {@code length} bytes, other than 259 to 261. */
    static Bytes encoded(int length) {
        return length <= 258
                ? Bytes.of(0xD5, 0, length - 3).concat(Bench.pattern(length - 3))
                : Bytes.of(0xC5, 0, 0, 0, (length - 6) >> 8, (length - 6) & 0xFF)
                        .concat(Bench.pattern(length - 6));
    }

    static NdefMessage message(int length) throws ReaderException {
        return NdefMessage.decode(encoded(length));
    }

    /** Runs {@code action}, which must be refused with {@code reason} and leave the memory as it was. */
    static void assertRefused(Bench bench, String reason, org.junit.jupiter.api.function.Executable action) {
        Bytes before = bench.card.memory();
        Bench.assertSays(reason, assertThrows(TagRefusedException.class, action));
        assertEquals(before, bench.card.memory());
    }
}
