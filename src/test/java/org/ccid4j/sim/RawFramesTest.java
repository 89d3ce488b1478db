package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;

/** The two ways around a reader's firmware: the PN532, and the ACR1552U's transparent session. */
class RawFramesTest {
    @Test
    void pn532_reportsItsTarget() throws ReaderException {
        TagHost host = new TagHost("acr122u:ntag213").play("""
                FF00000002 D404 > D505 ?? ?? 01 ??*4 80 9000
                chip D44401 > D54500 9000
                chip D44001 3004 > D54101 9000
                chip D45401 > D55500 9000
                chip D44001 A204 01020304 > D54100 9000
                chip D442 A205 05060708 > D54302 9000
                chip D44001 3004 > D54100 0102030405060708 00*8 9000
                chip D44A0103 00 > D54B00 9000
                chip D44001 3004 > D54127 9000
                chip D460 0101 10 > D561 01 10 0C 01 0044 00 07 04525A19B21B80 9000
                chip D45200 > D55300 9000
                chip D44A0100 > D54B00 9000
                chip D44A0100 88 04525A19B21B80 > D54B0101 0044 00 07 04525A19B21B80 9000
                chip D4FE > 637F""");
        assertEquals(Bytes.hex("05060708"), host.card.block(5));
        assertEquals("D505000000809000", new RawHost("acr122u").transmit("FF00000002D404"));
    }

    /** 30 00 02 A8 and 50 00 57 CD are the frames that every trace of type A shows. */
    @Test
    void pn532_withCrcOff_takesTheHostsCrc() throws ReaderException {
        new TagHost("acr122u:ultralight").play("""
                chip D408 630200 630300 > D509 9000
                chip D442 300002A9 > D54301 9000
                chip D442 300002A8 > D54300 04525A84 ??*14 9000
                chip D442 500057CD > D54301 9000
                chip D408 633D07 > D509 9000
                chip D442 26 > D54301 9000
                chip D442 52 > D54300 4400 9000
                chip D408 633D00 > D509 9000
                chip D442 9320 > D54300 8804525A84 9000""");
    }

    @Test
    void transparentSession_followsTheManualsExample() throws ReaderException {
        assertEquals("C0030164019000", new RawHost("acr1552u").escape("FFC2000204 8F020004"));
        new TagHost("acr1552u:iso14443a").play("""
                FFC2000002 8100 > C003009000 9000
                FFC2000002 8400 > C003009000 9000
                FFC2000204 8F020004 > C003009000 5F51 06 3B8180018080 9000
                FFC200010A 90020000 FF6E0307010A > C003009000 9000
                FFC200010E 5F460440420F00 950580B2000008 > C003009000 920100 96020000 970A 0001020304050607 9000 9000
                FFC200010E 5F4604000F4240 950580B2000008 > C003016A80 9000
                FFC2000204 8F020003 > C003009000 8F0120 9000
                raw E080 > .. 9706 067577810280 9000
                raw 02 80B2000001 > .. 9704 02 00 9000 9000
                FFC2000002 8500 > C003016A81 9000
                FFC2000002 8105 > C003006700 9000
                FFC2000002 8200 > C003009000 9000""");
    }

    @Test
    void transceive_withoutATimer_losesTheAnswerToAWrite() throws ReaderException {
        TagHost host = new TagHost("acr1552u:iso15693").play("""
                FFC2000109 9507 022101 AABBCCDD > C003016401 9000
                raw 022102 11223344 > C003009000 920100 96020000 970100 9000""");
        assertEquals(Bytes.hex("AABBCCDD 11223344"), host.card.memory().slice(4, 12));
    }

    @Test
    void transparentSession_hidesCardMovementsAndSpoilsReadBinary() throws ReaderException {
        TagHost host = new TagHost("acr1552u:ntag215").play("""
                FFC2000002 8100 > C003009000 9000
                raw A204 01020304 > C003009000 920104 96020000 97010A 9000
                raw 3A0027 > .. 9781A0 ??*160 9000
                FFC2000004 8300 8400 > C003009000 9000
                raw 60 > C003026401 9000
                FFC2000204 8F020003 > C003009000 8F0100 9000
                raw 60 > .. 9708 0004040201001103 9000
                FFC2000002 8200 > C003009000 9000
                FFB0000404 > 6300
                reset
                FFB0000404 > 01020304 9000
                FFC2000002 8100 > C003009000 9000""");
        host.raw.reader.lift();
        assertEquals(0, host.raw.cardState());
        host.play("raw 60 > C003026401 9000 \n FFC2000002 8200 > C003009000 9000");
        assertEquals(2, host.raw.cardState());
    }
}
