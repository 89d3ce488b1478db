package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.reader.Card;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IdentificationTest {
    /** Every ATR of a contactless card in the three manuals. Only the DESFire among them has an ATS. */
    @ParameterizedTest
    @CsvSource({
        "3B8F8001804F0CA000000306030001000000006A, CLASSIC_1K",
        "3B8180018080, DESFIRE",
        "3B8880011253544E3381C30023, ISO_14443_4B",
        "3B88800100000000338181003A, ISO_14443_4B",
        "3B8C800150572634D91C2D9411F7718576, ISO_14443_4B",
        "3B8F8001804F0CA00000030603F011000000008A, FELICA",
        "3B8F8001804F0CA00000030603F004000000009F, TOPAZ",
        "3B86800106757781028000, DESFIRE",
        "3B8C800150122345561253544E3381C355, ISO_14443_4B",
        "3B8880011C2D9411F7718500BE, ISO_14443_4B",
        "3B8F8001804F0CA00000030611003B0000000042, FELICA",
        "3B8F8001804F0CA0000003060B00000000000063, ISO_15693",
        "3B8F8001804F0CA0000003060B000E000000006D, ISO_15693",
        "3B8F8001804F0CA0000003060B00130000000070, ISO_15693",
        "3B8F8001804F0CA0000003060B00140000000077, ISO_15693",
        "3B8F8001804F0CA0000003060B00350000000056, ISO_15693",
        "3B8F8001804F0CA0000003060600170000000079, PICOPASS",
        "3B8F8001804F0CA0000003060600180000000076, PICOPASS",
        "3B8F8001804F0CA0000003060600190000000077, PICOPASS",
        "3B8F8001804F0CA00000030606001A0000000074, PICOPASS",
        "3B8F8001804F0CA00000030606001B0000000075, PICOPASS",
        "3B8F8001804F0CA00000030606001C0000000072, PICOPASS",
        "3B8F8001804F0CA00000030606001D0000000073, PICOPASS",
        "3B8F8001804F0CA00000030606001E0000000070, PICOPASS",
        "3B8F8001804F0CA00000030606001F0000000071, PICOPASS",
        "3B8F8001804F0CA000000306060020000000004E, PICOPASS",
        "3B8F8001804F0CA0000003060600070000000069, SRIX",
        "3B8F8001804F0CA000000306020030000000005A, TOPAZ",
        "3B8F8001804F0CA0000003060A00170000000075, PICOPASS",
        "3B8F8001804F0CA0000003060A0018000000007A, PICOPASS",
        "3B8F8001804F0CA0000003060A0019000000007B, PICOPASS",
        "3B8F8001804F0CA0000003060A001A0000000078, PICOPASS",
        "3B8F8001804F0CA0000003060A001B0000000079, PICOPASS",
        "3B8F8001804F0CA0000003060A001C000000007E, PICOPASS",
        "3B8F8001804F0CA0000003060A001D000000007F, PICOPASS",
        "3B8F8001804F0CA0000003060A001E000000007C, PICOPASS",
        "3B8F8001804F0CA0000003060A001F000000007D, PICOPASS",
        "3B8F8001804F0CA0000003060A00200000000042, PICOPASS",
        "3B888001804F05F0494E4E4F35, OTHER",
        "3B878001804F04F043545379, OTHER",
    })
    void atrOfTheManuals_givesTheType(String atr, TagType type) throws Exception {
        try (Bench bench = new Bench("acr1222l", type == TagType.DESFIRE ? "desfire" : "iso14443b")) {
            bench.announce(atr);
            assertEquals(type, bench.identify().type());
        }
    }

    @ParameterizedTest
    @CsvSource({"FF08, CLASSIC_1K", "FF28, CLASSIC_1K", "FF38, CLASSIC_4K", "FF09, CLASSIC_MINI", "FF77, OTHER"})
    void nameBySak_givesTheType(String name, TagType type) throws Exception {
        try (Bench bench = new Bench("acr122u", "classic1k")) {
            bench.announce("3B8F8001804F0CA00000030603" + name + "0000000000");
            assertEquals(type, bench.identify().type());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "classic-mini, CLASSIC_MINI",
        "classic1k, CLASSIC_1K",
        "classic4k, CLASSIC_4K",
        "ultralight, ULTRALIGHT",
        "ultralight-c, ULTRALIGHT_C",
        "ultralight-ev1, ULTRALIGHT_EV1",
        "ntag213, NTAG213",
        "ntag215, NTAG215",
        "ntag216, NTAG216",
        "iso14443a, ISO_14443_4A",
        "iso14443b, ISO_14443_4B",
        "desfire, DESFIRE",
        "felica, FELICA",
        "topaz, TOPAZ"
    })
    void everyModel_agreesOnTypeAndUid(String kind, TagType type) throws Exception {
        for (String model : List.of("acr122u", "acr1222l", "acr1552u")) {
            try (Bench bench = new Bench(model, kind)) {
                Tag tag = bench.identify();
                assertEquals(List.of(type, bench.card.uid()), List.of(tag.type(), tag.uid()), model);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void activationData_isAtqaUidAndSak(String model) throws Exception {
        try (Bench bench = new Bench(model, "classic1k")) {
            ClassicTag tag = bench.tag();
            tag.read(4);
            assertEquals(Optional.of(Bytes.hex("0400" + tag.uid() + "08")), tag.activationData());
            tag.write(4, Bench.pattern(16));
            assertEquals(Bench.pattern(16), bench.card.block(4));
        }
    }

    @Test
    void activationData_ofOtherTechnologies_comesFromTheAcr1552u() throws Exception {
        try (Bench bench = new Bench("acr1552u", "iso15693")) {
            assertEquals(
                    bench.card.uid(),
                    bench.identify().activationData().orElseThrow().slice(1));
            assertEquals(1, bench.sent("FFCA800000"));
        }
    }

    @Test
    void emptyField_isNoCard_andAContactCardIsNoTag() throws Exception {
        try (Bench bench = new Bench("acr1222l", "classic1k")) {
            bench.simulated.lift();
            assertThrows(NoCardException.class, () -> bench.reader.awaitTag(Duration.ZERO));
            Card sam = bench.reader.reader().slot("sam1").connect();
            assertThrows(NotSupportedException.class, () -> bench.reader.tag(sam));
        }
    }
}
