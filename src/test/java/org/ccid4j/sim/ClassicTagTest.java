package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicTagTest {
    private static final String OPEN_SECTOR_1 = "FF82000006 FF*6 > 9000 \n FF860000050100046000 > 9000";

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void manualsExamples_readWriteAndCount(String model) throws ReaderException {
        TagHost host = new TagHost(model + ":classic1k").play(OPEN_SECTOR_1).play("""
                FF8800046000 > 9000
                FFD6000410 000102030405060708090A0B0C0D0E0F > 9000
                FFB0000410 > 000102030405060708090A0B0C0D0E0F 9000
                FFB0000710 > 00*6 FF078069 FF*6 9000
                FFD7000505 0000000001 > 9000
                FFB1000500 > 00000001 9000
                FFD7000502 0306 > 9000
                FFD7000505 0100000005 > 9000
                FFD7000605 0200000005 > 9000
                FFB1000504 > 00000006 9000
                FFB1000604 > FFFFFFFC 9000
                FFB1000404 > 6300
                FFD7000405 0100000001 > 6300""");
        assertEquals(Bytes.hex("06000000 F9FFFFFF 06000000 05FA05FA"), host.card.block(5));
    }

    @Test
    void refusal_mutesTheTagUntilItIsSelectedAgain() throws ReaderException {
        new TagHost("acr122u:classic1k").play(OPEN_SECTOR_1).play("""
                FF82000106 00*6 > 9000
                FF860000050100046001 > 6300
                FFB0000410 > 6300
                chip D44001 6004 FF*6 A0D98978 > D54114 9000
                reset
                FFB0000410 > 6300
                chip D44A0100 > D54B0101 0004 08 04 A0D98978 9000
                chip D44001 6004 FF*6 A0D98978 > D54100 9000
                chip D44001 3008 > D54114 9000
                chip D44001 3004 > D54101 9000""");
    }

    @ParameterizedTest
    @CsvSource({"acr122u,9000", "acr1222l,6300", "acr1552u,6300"})
    void rightKeyAfterAWrongOne_worksOnlyOnTheAcr122u(String model, String status) throws ReaderException {
        new TagHost(model + ":classic1k").play(OPEN_SECTOR_1).play("""
                FF82000106 00*6 > 9000
                FF860000050100046001 > 6300""").play("FF860000050100046000 > " + status);
    }

    @Test
    void readBinary_keepsToEachModelsLimit() throws ReaderException {
        new TagHost("acr122u:classic1k").play(OPEN_SECTOR_1).play("FFB0000420 > 6300 \n FFD6000420 00*32 > 6300");
        new TagHost("acr1222l:classic4k").play(OPEN_SECTOR_1).play("""
                FFB0000430 > 00*48 9000
                FFB0000440 > 6300
                FFB0000530 > 6300
                FF8800806000 > 9000
                FFB00080F0 > 00*240 9000""");
        new TagHost("acr1552u:classic1k").play(OPEN_SECTOR_1).play("""
                FFB0800440 > 00*54 FF078069 FF*6 9000
                FFD7000505 0000000007 > 9000
                FFD7060505 0100000001 > 9000
                FFB1000604 > 00000008 9000
                FFB1000504 > 00000007 9000
                FFB0000440 > 6300""");
    }

    /** 787788 is the datasheet's usual choice for A to read and B to write; 08778F that for a purse. */
    @ParameterizedTest
    @CsvSource({
        "FF0780, 60, 9000, 9000, 9000, 9000",
        "FF0780, 61, 6300, 6300, 6300, 6300",
        "787788, 60, 9000, 6300, 6300, 6300",
        "787788, 61, 9000, 9000, 6300, 6300",
        "08778F, 60, 9000, 6300, 6300, 9000",
        "08778F, 61, 9000, 9000, 9000, 9000",
        "078F0F, 60, 9000, 6300, 6300, 6300",
        "FF0781, 60, 6300, 6300, 6300, 6300"
    })
    void accessBits_decideEachOperation(String bits, String key, String read, String write, String add, String take)
            throws ReaderException {
        TagHost host = new TagHost("acr122u:classic1k").play(OPEN_SECTOR_1).play("FFD7000405 0000000009 > 9000");
        host.preset(7, "FFFFFFFFFFFF" + bits);
        for (String line : List.of(
                "FFB0000410 > .." + read,
                "FFD7000405 0000000005 >" + write,
                "FFD7000405 0100000001 >" + add,
                "FFD7000405 0200000001 >" + take)) {
            host.play("reset \n FF880004" + key + "00 > 9000 \n" + line);
        }
    }

    @Test
    void trailerAndBlock0_areGuarded() throws ReaderException {
        TagHost host = new TagHost("acr122u:classic1k").play(OPEN_SECTOR_1).play("""
                FFD6000710 FF*6 78778869 B0B1B2B3B4B5 > 9000
                FFB0000710 > 00*6 78778869 00*6 9000
                FFD6000710 FF*6 FF078069 FF*6 > 6300
                reset
                FF8800006000 > 9000
                FFB0000010 > A0D98978 88 08 0400 .. 9000
                FFD6000010 00*16 > 6300""");
        assertEquals(Bytes.hex("FFFFFFFFFFFF 78778869 B0B1B2B3B4B5"), host.card.block(7));
    }

    @Test
    void largeSector_sharesAccessBitsAmongFiveBlocks() throws ReaderException {
        new TagHost("acr122u:classic4k")
                .preset(0x8F, "FFFFFFFFFFFF DD25A2")
                .play(OPEN_SECTOR_1)
                .play("""
                FF8800806000 > 9000
                FFB0008410 > 00*16 9000
                FFB0008A10 > 00*16 9000
                FFB0008910 > 6300""");
    }

    @Test
    void plusInLevel2_needsItsAesKeyToo() throws ReaderException {
        new TagHost("acr1552u:plus2k-sl2").play("""
                FF82000006 FF*6 > 9000
                FF860000050100046000 > 6300
                reset
                FF82000016 FF*22 > 9000
                FF860000050100046000 > 9000""");
        new TagHost("acr122u:plus2k-sl2").play("FF82000016 FF*22 > 6300");
    }
}
