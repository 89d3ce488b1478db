package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** ATRs, Get Data, polling and leaving. The bytes are the manuals'. */
class TagDetectionTest {
    private static final String STORAGE = "3B8F8001804F0CA000000306";
    private static final String HEADS = ",FF000000,FF000000,FFC20001,FFC20002,FFFB0000,FFD60004,FFD68070,FFD70004,"
            + "FFB000,FFB081,FF860000,FF8800,FFCA,00B000,00D60000,00A40000";
    private static final String BODIES = ",D4,D44001,D442,D44A01,D4600101,9502,8F02,FF6E03,3A,A2,30,1B,53,54,10,21,23,"
            + "24,2C,0100,3D,BD,CD,CA,AF,C1,1006UID010B00,2008UID010900";

    @ParameterizedTest
    @CsvSource({
        "acr122u:classic1k, 03 0001 00000000 6A",
        "acr1222l:classic1k, 03 0001 00000000 6A",
        "acr1552u:classic1k, 03 0001 00000000 6A",
        "acr122u:ntag215, 03 0003 00000000 68",
        "acr122u:ultralight-c, 03 0003 00000000 68",
        "acr1552u:ultralight-c, 03 003A 00000000 51",
        "acr122u:classic-mini, 03 0026 00000000 4D",
        "acr122u:plus4k-sl1, 03 0002 00000000 69",
        "acr122u:plus2k-sl2, 03 FF10 00000000 84",
        "acr1552u:plus2k-sl2, 03 0038 00000000 53",
        "acr122u:felica, 03 F011 00000000 8A",
        "acr1552u:felica, 11 003B 00000000 42",
        "acr1222l:topaz, 03 F004 00000000 9F",
        "acr1552u:topaz, 02 0030 00000000 5A",
        "acr1552u:iso15693, 0B 0000 00000000 63",
        "acr1552u:icode-slix, 0B 0035 00000000 56",
        "acr1552u:srix4k, 06 0007 00000000 69",
        "acr1552u:picopass, 06 0017 00000000 79"
    })
    void powerOn_storageTag_namesItAsTheModelDoes(String spec, String tail) throws ReaderException {
        assertEquals(RawHost.hex(STORAGE + tail), new TagHost(spec).atr);
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u:desfire, 3B 86 80 01 06 75 77 81 02 80 00",
        "acr1222l:desfire, 3B 81 80 01 80 80",
        "acr1552u:desfire, 3B 81 80 01 80 80",
        "acr122u:iso14443b, 3B 8C 80 01 50 12 23 45 56 12 53 54 4E 33 81 C3 55",
        "acr1222l:iso14443b, 3B 88 80 01 12 53 54 4E 33 81 C3 00 23"
    })
    void powerOn_layer4Card_givesTheManualsAtr(String spec, String atr) throws ReaderException {
        assertEquals(RawHost.hex(atr), new TagHost(spec).atr);
    }

    @Test
    void getData_answersEachModelsForms() throws ReaderException {
        new TagHost("acr1222l:desfire").play("""
                FFCA010000 > 067577810280 9000
                FFCA000004 > 6C07
                FFCA000008 > 04525A19B21B80 6282
                FFCA000200 > 6A81""");
        new TagHost("acr122u:classic1k").play("FFCA000004 > A0D98978 9000 \n FFCA010000 > 6A81");
        new TagHost("acr1552u:ntag213").play("""
                FFCA000200 > 4400 04525A19B21B80 00 9000
                FFCA800000 > 4400 04525A19B21B80 04 00 9000
                00A4040000 > 6A81""");
        new TagHost("acr1552u:felica").play("FFCA000000 > 01010601CB095703 9000 \n FFCA800000 > 01 ??*16 9000");
        new TagHost("acr1552u:iso14443b").play("""
                FFCA000200 > 50 12234556 1253544E 3381C3 9000
                0084000008 > 1AF7F31BCD2BA958 9000
                80B2800008 > 0001020304050607 9000""");
    }

    @Test
    void tap_topazOnAcr1552u_isSeenOnlyOncePolledFor() throws ReaderException {
        RawHost host = new RawHost("acr1552u");
        host.reader.tap(SimulatedCard.of("topaz"));
        assertEquals(2, host.cardState());
        host.escape("E0000120 02 1705");
        assertEquals(1, host.cardState());
        assertEquals("E1000000020402", host.escape("E000003500"));
    }

    @Test
    void of_badCard_saysWhatToDo() {
        assertTrue(refusal("acr122u:iso15693").contains("acr1552u:iso15693"));
        assertTrue(refusal("acr122u:ntag").contains("ntag213, ntag215"));
        assertTrue(refusal("acr122u:missing.mfd").contains("missing.mfd"));
        assertThrows(
                IllegalArgumentException.class,
                () -> SimulatedCard.of("ntag215").withUid(Bytes.hex("01020304")));
        assertThrows(
                IllegalArgumentException.class,
                () -> SimulatedCard.of("ultralight").block(16));
    }

    @Test
    void leaveAfter_tearsAWriteOfSeveralBlocks() throws ReaderException {
        TagHost host = new TagHost("acr1552u:ultralight");
        host.card.leaveAfter(2);
        host.play("FFD600040C 11*12 > 6300");
        assertEquals(Bytes.hex("11111111 11111111 00000000"), host.card.memory().slice(16, 28));
        assertEquals(2, host.raw.cardState());
        assertEquals(Optional.empty(), host.raw.reader.card());

        host.raw.reader.tap(host.card);
        host.play("reset \n FFB0000504 > 11111111 9000");
    }

    @Test
    void leaveDuring_writesAndLosesTheAnswer() throws ReaderException {
        TagHost host = new TagHost("acr122u:ultralight");
        host.card.leaveDuring(1);
        host.play("FFD6000404 01020304 > 6300");
        assertEquals(Bytes.hex("01020304"), host.card.block(4));
        assertEquals(1, host.card.commandCount());
    }

    @Test
    void setReadLimit_refusesLargerReadsOnEveryPath() throws ReaderException {
        TagHost old = new TagHost("acr122u:ntag215");
        old.play("chip D442 3A0004 > D54300 ??*20 9000").raw.reader.setReadLimit(16);
        old.play("chip D442 3A0004 > D54307 9000 \n chip D442 3A0003 > D54300 ??*16 9000");
        TagHost modern = new TagHost("acr1552u:ntag215");
        modern.play("FFB0000014 > ??*20 9000").raw.reader.setReadLimit(16);
        modern.play("FFB0000014 > 6300 \n FFB0000010 > ??*16 9000 \n raw 3A0004 > C003026F00 9000");
    }

    /** An exception in the simulator would surface in whichever thread of the user's sent the command. */
    @Property(seed = "4", tries = 150)
    void transmit_damagedCommands_neverThrow(@ForAll long seed) throws ReaderException {
        Random random = new Random(seed);
        SimulatedReader reader = SimulatedReader.of(pick(random, List.of("acr122u", "acr1222l", "acr1552u")));
        SimulatedCard card = SimulatedCard.of(pick(random, SimulatedCard.kinds()));
        reader.tap(card);
        RawHost host = new RawHost(reader);
        host.escape("E0000120 02 7707");
        int size = card.memory().length();
        List<String> bodies =
                List.of(BODIES.replace("UID", card.uid().toString()).split(","));
        for (int i = 0; i < 150; i++) {
            if (i % 3 == 0) {
                host.powerOn(0);
                host.transmit("FF82000006FFFFFFFFFFFF");
                host.transmit(card.memory().length() >= 320 && i % 2 == 0 ? "FF8800046000" : "FFCA000000");
            }
            Bytes body = Bytes.hex("00" + pick(random, bodies)).slice(1);
            for (int n = random.nextInt(random.nextBoolean() ? 4 : 20); n > 0; n--) {
                body = body.concat(Bytes.of(random.nextInt(random.nextBoolean() ? 6 : 256)));
            }
            String head = pick(random, List.of(HEADS.split(",")));
            String command = head + (head.length() == 8 ? Bytes.of(body.length()) : "") + body;
            assertDoesNotThrow(() -> host.transmit(command.isEmpty() ? "00" : command), command);
        }
        assertEquals(size, card.memory().length());
    }

    private static String pick(Random random, List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String refusal(String spec) {
        return assertThrows(IllegalArgumentException.class, () -> SimulatedReader.of(spec))
                .getMessage();
    }
}
