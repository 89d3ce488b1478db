package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** FeliCa, Topaz, ISO 15693, SRIX and PicoPass, starting from the manuals' examples. */
class OtherTagsTest {
    private static final String IDM = "01010601CB095703";
    private static final String EXAMPLE =
            "1006 IDM 01 0901 01 8000 > %s 1D07 IDM 0000 01 00AA55AA55AA55AA55AA55AA55AA55AA 9000";

    @Test
    void felica_answersTheManualsReadOnEachPath() throws ReaderException {
        String example = EXAMPLE.replace("IDM", IDM);
        new TagHost("acr122u:felica")
                .play(example.formatted(""))
                .play("FF00000013 D44001" + example.formatted("D54100"));
        new TagHost("acr1552u:felica")
                .play("FF00000010" + example.formatted(""))
                .play("1006" + IDM + "010901018000 > 6A81");
    }

    @Test
    void felica_isAType3Tag() throws ReaderException {
        TagHost host = new TagHost("acr1222l:felica").play("""
                060012FC0100 > 1401 IDM ??*8 12FC 9000
                060088B40100 > 6300
                1006 IDM 01 0B00 01 8000 > 1D07 IDM 0000 01 100C08001F 00*5 01 000000 0044 9000
                2108 IDM 01 0900 01 000100 77*16 > 0C09 IDM 0000 9000
                2008 IDM 01 0B00 01 8001 00*16 > 0C09 IDM 01A5 9000
                1206 IDM 01 0B00 02 8001 8020 > 0C07 IDM 02A8 9000
                1006 00*8 01 0B00 01 8000 > 6300""".replace("IDM", IDM));
        assertEquals(Bytes.hex("77".repeat(16)), host.card.block(1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void topaz_answersTheManualsExamplesAndLocks(String model) throws ReaderException {
        new TagHost(model + ":topaz").preset(1, "18").play("""
                0108 > 18 9000
                FF00000005 D44001 0108 > D54100 18 9000
                00 > 1148 ??*120 9000
                5308FF > FF 9000
                530000 > 6300
                537002 > 6300
                1A7002 > 03 9000
                530800 > 6300
                531042 > 42 9000""");
    }

    @Test
    void topaz512_isWholeOnlyOnTheAcr1552u() throws ReaderException {
        new TagHost("acr122u:topaz512").play("chip D44001 0210 > D54101 9000 \n chip D44001 1000 > D54100 ??*128 9000");
        new TagHost("acr1552u:topaz512").play("""
                FFB0000804 > E1103F00 9000
                FFD6002002 0102 > 9000
                FFD601F808 0102030405060708 > 9000
                FFB001FC04 > 05060708 9000
                FFD601F801 00 > 6300
                FFD6807808 0000010000000000 > 9000
                FFD6008008 00*8 > 6300
                FFB0020001 > 6300""");
    }

    @Test
    void iso15693_answersAllSevenCommands() throws ReaderException {
        new TagHost("acr1552u:iso15693").play("""
                FFFB000006 2110 11121314 > 9000
                FFFB000002 2010 > 11121314 9000
                FFFB00000B 241101 21*4 22*4 > 9000
                FFFB000003 231002 00 > 11121314 21*4 22*4 9000
                FFFB000002 2210 > 9000
                FFFB000002 2210 > 6411
                FFFB000006 2110 00*4 > 6412
                FFFB000003 2C0F02 > 000100 9000
                FFFB000002 2080 > 6410
                FFFB000001 2B > 0F ??*7 E0 0000 7F03 01 9000
                FFB0000004 > 6300""");
        new TagHost("acr1552u:icode-slix").play("FFFB000007 240000 00*4 > 6401");
    }

    @Test
    void iso15693_onOldFirmware_hasOnlyRawFrames() throws ReaderException {
        SimulatedReader reader = SimulatedReader.acr1552u(0x2303, "ACR1552 R FW 1.00.00");
        reader.tap(SimulatedCard.of("iso15693"));
        new TagHost(reader).play("FFFB000002 2010 > 6A81 \n raw 022010 > .. 9705 0000000000 9000");
    }

    @Test
    void srix_keepsItsOtpCountersAndLocksWithoutAWord() throws ReaderException {
        new TagHost("acr1552u:srix4k").play("""
                FFD6000004 0FFFFFFF > 9000
                FFD6000004 F1FFFFFF > 9000
                FFB0000004 > 01FFFFFF 9000
                FFD6000604 10000000 > 9000
                FFD6000604 11000000 > 9000
                FFD600FF04 FFFFFFFE > 9000
                FFD6000808 22*8 > 9000
                FFB0000610 > 10000000 FF*8 22*4 9000
                FFB0008004 > 6300""");
    }

    @Test
    void picoPass_hasBlocksOfEight() throws ReaderException {
        new TagHost("acr1552u:picopass").play("""
                FFD6000608 33*8 > 9000
                FFD6000604 33*4 > 6300
                FFD6000008 00*8 > 6300
                FFD6000108 FFFFFFFE FF*4 > 9000
                FFD6000608 00*8 > 6300
                FFB0000610 > 33*8 FF*8 9000""");
    }
}
