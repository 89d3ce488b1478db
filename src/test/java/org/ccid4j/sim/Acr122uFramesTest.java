package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Frames that were logged from real readers. */
class Acr122uFramesTest {
    @Test
    void chipCommand_withNoCard_worksAsEscapeAndAsXfrBlock() throws Exception {
        RawHost host = new RawHost("acr122u");
        host.expect("6B 07000000 00 0A 000000 FF00000002D402", "83 08000000 00 0A 028100 D503320104079000");
        assertEquals("3B00", host.powerOn(0));
        host.expect("6F 07000000 00 00 000000 FF00000002D402", "80 08000000 00 00 008100 D503320104079000");
        host.expect("65 00000000 00 04 000000", "81 00000000 00 04 028100");
    }

    @Test
    void apdu_toAStorageTag_isAnEmptySuccess() throws Exception {
        RawHost host = new RawHost("acr122u:ultralight");
        assertEquals("3B8F8001804F0CA0000003060300030000000068", host.powerOn(0));
        host.expect("6F 07000000 00 0F 000000 A0A40000027F10", "80 00000000 00 0F 00FE00");
    }

    @Test
    void firmware215_withNoCard_putsFeBesideGoodData() throws Exception {
        RawHost host = new RawHost(SimulatedReader.acr122u("ACR122U215"));
        host.expect("6F 05000000 00 00 000000 FF00480000", "80 0A000000 00 00 02FE00 41435231323255323135");
        host.expect("62 00000000 00 00 000000", "80 02000000 00 00 028100 3B00");
        host.expect("6F 05000000 00 00 000000 FF00517F00", "80 01000000 00 00 02FE00 7F");
        host.expect("6F 09000000 00 00 000000 FF00400E0400000000", "80 02000000 00 00 02FE00 9002");
    }

    @Test
    void oldFirmware_afterALongCommand_numbersItsReplyOneTooLow() throws Exception {
        RawHost host = new RawHost(SimulatedReader.acr122u("ACR122U203"));
        host.write("6F 37000000 00 09 000000 FF004800" + "00".repeat(51));
        assertEquals(8, host.read().get(6));
        host.write("6F 36000000 00 09 000000 FF004800" + "00".repeat(50));
        assertEquals(9, host.read().get(6));
    }

    @Test
    void tapAndLift_sendInterrupts() throws Exception {
        RawHost host = new RawHost("acr122u");
        host.listen();
        host.reader.tap(SimulatedCard.of("classic1k"));
        assertEquals("3B8F8001804F0CA000000306030001000000006A", host.powerOn(0));
        host.reader.tap(SimulatedCard.of("classic1k"));
        assertEquals(1, host.cardState());
        host.reader.lift();
        assertEquals(List.of("5003", "5002", "5003", "5002"), List.copyOf(host.interrupts));
    }
}
