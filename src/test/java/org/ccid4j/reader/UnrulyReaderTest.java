package org.ccid4j.reader;

import static org.ccid4j.reader.ScriptedReader.OPENING;
import static org.ccid4j.reader.ScriptedReader.POLLING_IS_ON;
import static org.ccid4j.reader.ScriptedReader.TAG_IS_POWERED;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.reader.internal.Internals;
import org.ccid4j.sim.Fault;
import org.junit.jupiter.api.Test;

/** Readers that bend CCID in ways that libccid lets pass, so that their makers never noticed. */
class UnrulyReaderTest {
    private static final Bytes GET_UID = Bytes.hex("FFCA000000");
    private static final Bytes UID = Bytes.hex("A0D989789000");
    private static final String UID_IS_READ = """
            > 6F 05000000 00 ss 000000 FFCA000000
            < 80 06000000 00 ss 008100 A0D989789000
            """;
    private static final String STATUS_IS_POWERED = """
            > 65 00000000 00 ss 000000
            < 81 00000000 00 ss 008100
            """;
    private static final String STATUS_IS_UNPOWERED = """
            > 65 00000000 00 ss 000000
            < 81 00000000 00 ss 018100
            """;

    private ScriptedReader device;

    private Slot open(String transcript) throws ReaderException {
        device = ScriptedReader.acr122u(transcript);
        return Readers.of(device).open().slot();
    }

    /** A card has come and gone, which uses up the notifications that may be old, and the next is announced. */
    private Slot slotAfterOneTap(String transcript) throws ReaderException {
        Slot slot = open(TAG_IS_POWERED + OPENING + POLLING_IS_ON + transcript);
        device.interrupt("5003");
        slot.connect();
        device.interrupt("5002");
        assertFalse(slot.isCardPresent());
        device.interrupt("5003");
        return slot;
    }

    @Test
    void escape_answeredWithADataBlock_isTaken() throws Exception {
        Slot slot = open("""
                > 6B 01000000 00 ss 000000 01
                < 80 01000000 00 ss 028100 77
                """);
        assertEquals(Bytes.hex("77"), slot.escape(Bytes.of(1)));
    }

    @Test
    void replyCutShort_isNotCompletedFromTheNext() throws Exception {
        Slot slot = open("""
                > 6B 01000000 00 ss 000000 01
                < 83 04000000 00 ss 028100 1122
                < 83 04000000 00 ss 028100 11223344
                """);
        assertThrows(MalformedDataException.class, () -> slot.escape(Bytes.of(1)));
    }

    @Test
    void longCommand_whoseOwnReplyFollowsAStaleOne_getsItsOwn() throws Exception {
        String apdu = "00D6000032" + "AB".repeat(0x32);
        Card card =
                open(TAG_IS_POWERED + STATUS_IS_POWERED + """
                > 6F 37000000 00 ss 000000 %s
                < 80 02000000 00 pp 008100 9000
                < 80 02000000 00 ss 008100 6A84
                """.formatted(apdu)).connect();
        assertEquals(Bytes.hex("6A84"), card.transmitRaw(Bytes.hex(apdu)));
    }

    @Test
    void pollingQuery_thatIsIgnored_leavesTheSlotUsable() throws Exception {
        Slot slot = open(OPENING + "> 6B 05000000 00 ss 000000 FF00500000\n" + OPENING + TAG_IS_POWERED + UID_IS_READ);
        assertFalse(slot.isCardPresent());
        assertEquals(UID, slot.connect().transmitRaw(GET_UID));
        device.assertPlayed();
    }

    @Test
    void polling_thatThisProgramSwitchedOff_staysOff() throws Exception {
        Slot slot = open("""
                > 6B 05000000 00 ss 000000 FF00517F00
                < 83 01000000 00 ss 028100 7F
                """ + OPENING);
        slot.escape(Bytes.hex("FF00517F00"));
        assertFalse(slot.isCardPresent());
        device.assertPlayed();
    }

    @Test
    void emptyField_thatTheDummyMakesLookPowered_holdsNoCard() throws Exception {
        Slot slot = open(STATUS_IS_POWERED + """
                > 62 00000000 00 ss 010000
                < 80 02000000 00 ss 008100 3B00
                """ + POLLING_IS_ON);
        assertFalse(slot.isCardPresent());
        device.assertPlayed();
    }

    @Test
    void card_announcedAgainAsItIsPowered_staysUsable() throws Exception {
        Card card = open(TAG_IS_POWERED + "! 5003\n" + STATUS_IS_POWERED + UID_IS_READ)
                .connect();
        assertEquals(UID, card.transmitRaw(GET_UID));
        device.assertPlayed();
    }

    @Test
    void swap_justAfterPowering_getsNoCommand() throws Exception {
        Card card = open(TAG_IS_POWERED + STATUS_IS_UNPOWERED).connect();
        device.interrupt("5003");
        assertThrows(CardRemovedException.class, () -> card.transmitRaw(GET_UID));
    }

    @Test
    void answer_ofACardThatWasSwappedInMeanwhile_isNotPassedOn() throws Exception {
        Card card = open(TAG_IS_POWERED + """
                > 6F 05000000 00 ss 000000 FFCA000000
                ! 5003
                < 80 06000000 00 ss 018100 112233449000
                """ + STATUS_IS_UNPOWERED).connect();
        assertThrows(CardRemovedException.class, () -> card.transmitRaw(GET_UID));
    }

    @Test
    void status_thatLagsBehindTheNotification_isAskedAgain() throws Exception {
        Slot slot = open(OPENING + POLLING_IS_ON + OPENING + TAG_IS_POWERED + UID_IS_READ);
        assertFalse(slot.isCardPresent());
        device.interrupt("5003");
        assertEquals(UID, slot.awaitCard(Bench.PATIENCE).transmitRaw(GET_UID));
        device.assertPlayed();
    }

    @Test
    void laterTap_isPoweredWithNoStatusFirst() throws Exception {
        Slot slot = slotAfterOneTap("""
                > 62 00000000 00 ss 010000
                < 80 14000000 00 ss 008100 3B8F8001804F0CA0000003060300030000000068
                """ + UID_IS_READ);
        assertEquals(UID, slot.connect().transmitRaw(GET_UID));
        device.assertPlayed();
    }

    @Test
    void laterNotification_withNoCardBehindIt_startsNoTap() throws Exception {
        String dummy = """
                > 62 00000000 00 ss 010000
                < 80 02000000 00 ss 008100 3B00
                """;
        Slot slot = slotAfterOneTap(dummy + STATUS_IS_POWERED + dummy);
        assertFalse(slot.isCardPresent());
        assertFalse(slot.isCardPresent());
        device.assertPlayed();
    }

    @Test
    void silenceLimit_endsACommandBeforeItsDeadline() throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            Internals.driverOf(card.slot()).limitSilence(Duration.ofMillis(50));
            bench.device.inject(Fault.parse("lost@1", 0));
            Exception e =
                    assertThrows(ReaderTimeoutException.class, () -> card.transmit(Bench.echo(1), Bench.PATIENCE));
            assertTrue(e.getMessage().contains("did not ask for more time"), e.getMessage());
        }
    }
}
