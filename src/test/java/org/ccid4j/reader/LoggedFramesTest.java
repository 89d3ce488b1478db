package org.ccid4j.reader;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.ccid4j.reader.ScriptedReader.POLLING_IS_ON;
import static org.ccid4j.reader.ScriptedReader.TAG_IS_POWERED;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.ccid4j.Bytes;
import org.ccid4j.CardResetException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.CommandApdu;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The driver against frames that other drivers logged on real readers. The sequence numbers are ours, and IccPowerOn asks for 5 V as libccid does. */
class LoggedFramesTest {
    private ScriptedReader device;

    @AfterEach
    void nothingIsLeftOver() {
        device.assertPlayed();
    }

    private Slot open(String transcript) throws ReaderException {
        device = ScriptedReader.acr122u(transcript);
        return Readers.of(device).open().slot();
    }

    @Test
    void escape_withNoCard_returnsTheData() throws Exception {
        Slot slot = open("""
                > 6B 07000000 00 ss 000000 FF00000002D402
                < 83 08000000 00 ss 028100 D503320104079000
                """);
        assertEquals(Bytes.hex("D503320104079000"), slot.escape(Bytes.hex("FF00000002D402")));
    }

    @Test
    void escape_refused_carriesTheErrorCode() throws Exception {
        Slot slot = open("""
                > 6B 05000000 00 ss 000000 FF00510000
                < 83 00000000 00 ss 410500
                """);
        assertEquals(
                5,
                assertThrows(CommandFailedException.class, () -> slot.escape(Bytes.hex("FF00510000")))
                        .error());
    }

    @Test
    void escape_emptySuccessWithErrorFe_isAFailure() throws Exception {
        Slot slot = open("""
                > 6B 05000000 00 ss 000000 FF00480000
                < 83 00000000 00 ss 00FE00
                """);
        assertThrows(CommandFailedException.class, () -> slot.escape(Bytes.hex("FF00480000")));
    }

    @Test
    void transmitRaw_errorByteOfASuccess_isIgnored() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 05000000 00 ss 000000 FF00480000
                < 80 0A000000 00 ss 00FE00 41435231323255323135
                > 6F 05000000 00 ss 000000 FF00517F00
                < 80 01000000 00 ss 00FE00 7F
                """).connect();
        assertEquals("MIFARE Ultralight", card.atr().cardName().orElseThrow());
        assertEquals(Bytes.of("ACR122U215".getBytes(UTF_8)), card.transmitRaw(Bytes.hex("FF00480000")));
        assertEquals(Bytes.hex("7F"), card.transmit(Bytes.hex("FF00517F00")));
    }

    @Test
    void transmit_oneByteReply_isATypedErrorWithTheByte() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 05000000 00 ss 000000 FF00517F00
                < 80 01000000 00 ss 00FE00 7F
                """).connect();
        Exception e = assertThrows(MalformedDataException.class, () -> card.transmit(CommandApdu.hex("FF00517F00")));
        assertTrue(e.getMessage().contains("7F"), e.getMessage());
    }

    @Test
    void transmit_muteTag_failsThoughTheStatusSaysSuccess() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 07000000 00 ss 000000 A0A40000027F10
                < 80 00000000 00 ss 00FE00
                > 65 00000000 00 ss 000000
                < 81 00000000 00 ss 008100
                """).connect();
        assertEquals(
                0xFE,
                assertThrows(CommandFailedException.class, () -> card.transmit(CommandApdu.hex("A0A40000027F10")))
                        .error());
        assertTrue(card.isValid());
    }

    @Test
    void connect_dummyAtr_isNoCard() throws Exception {
        Slot slot = open("""
                > 65 00000000 00 ss 000000
                < 81 00000000 00 ss 008100
                > 62 00000000 00 ss 010000
                < 80 02000000 00 ss 028100 3B00
                """ + POLLING_IS_ON);
        assertThrows(NoCardException.class, slot::connect);
    }

    @Test
    void notification_ofACardThatHasLeft_isNotBelieved() throws Exception {
        Slot slot = open(ScriptedReader.OPENING + POLLING_IS_ON + ScriptedReader.OPENING);
        assertFalse(slot.isCardPresent());
        device.interrupt("5003");
        assertThrows(NoCardException.class, slot::connect);
    }

    @Test
    void waiting_afterAnotherProgramLeftPollingOff_switchesItOn() throws Exception {
        Slot slot = open(ScriptedReader.OPENING + """
                > 6B 05000000 00 ss 000000 FF00500000
                < 83 01000000 00 ss 028100 7F
                > 6B 05000000 00 ss 000000 FF0051FF00
                < 83 01000000 00 ss 028100 FF
                > 65 00000000 00 ss 000000
                < 81 00000000 00 ss 018100
                """);
        assertTrue(slot.isCardPresent());
    }

    @Test
    void replies_oneCommandBehind_areNotTakenForTheAnswer() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 05000000 00 ss 000000 FF00517F00
                < 80 02000000 00 pp 008100 3B00
                < 80 01000000 00 ss 008100 7F
                """).connect();
        assertEquals(Bytes.hex("7F"), card.transmitRaw(Bytes.hex("FF00517F00")));
    }

    @Test
    void longCommand_answeredWithTheSequenceNumberBefore_isAccepted() throws Exception {
        String apdu = "00D6000032" + "AB".repeat(0x32);
        Card card = open(TAG_IS_POWERED + """
                > 65 00000000 00 ss 000000
                < 81 00000000 00 ss 008100
                > 6F 37000000 00 ss 000000 %s
                < 80 02000000 00 pp 008100 9000
                """.formatted(apdu)).connect();
        assertTrue(card.transmit(CommandApdu.hex(apdu)).isSuccess());
    }

    @Test
    void status61_isFollowedInTheCommandsClass() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 07000000 00 ss 000000 FF00000002D402
                < 80 02000000 00 ss 000000 6108
                > 6F 05000000 00 ss 000000 FFC0000008
                < 80 08000000 00 ss 000000 D503320104079000
                """).connect();
        assertEquals(Bytes.hex("D503320104079000"), card.transmit(Bytes.hex("FF00000002D402")));
    }

    @Test
    void cardUnpoweredAfterResume_isAResetAndNothingIsSent() throws Exception {
        Slot slot = open(TAG_IS_POWERED + """
                > 65 00000000 00 ss 000000
                < 81 00000000 00 ss 010001
                """);
        Card card = slot.connect();
        assertTrue(slot.isCardPresent());
        assertThrows(CardResetException.class, () -> card.transmit(CommandApdu.hex("FFD600040411223344")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<", "< 00000000"})
    void replyThatFillsAPacket_needsNoParticularTrailer(String trailer) throws Exception {
        String data = "5A".repeat(54);
        Slot slot = open("""
                > 6B 01000000 00 ss 000000 01
                < 83 36000000 00 ss 028100 %s
                %s
                > 6B 01000000 00 ss 000000 02
                < 83 01000000 00 ss 028100 77 DEADBEEF
                """.formatted(data, trailer));
        assertEquals(Bytes.hex(data), slot.escape(Bytes.of(1)));
        assertEquals(Bytes.hex("77"), slot.escape(Bytes.of(2)), "bytes past dwLength are dropped");
    }

    @Test
    void reply_announcingFourGigabytes_isRefusedUnread() throws Exception {
        Slot slot = open("""
                > 6B 01000000 00 ss 000000 01
                < 83 FFFFFFFF 00 ss 028100
                """);
        Exception e = assertThrows(MalformedDataException.class, () -> slot.escape(Bytes.of(1)));
        assertTrue(e.getMessage().contains("4294967295"), e.getMessage());
    }
}
