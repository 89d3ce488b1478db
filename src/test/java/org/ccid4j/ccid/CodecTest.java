package org.ccid4j.ccid;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected bytes are laid out from the tables of CCID 1.1, chapter 6. */
class CodecTest {
    private static void assertFrame(String expected, CcidCommand command) throws MalformedDataException {
        assertEquals(Bytes.hex(expected), command.encode(1, 0xA7));
        assertEquals(command, CcidCommand.decode(Bytes.hex(expected)));
    }

    @Test
    void everyCommand_hasItsLayout() throws Exception {
        assertFrame("62 00000000 01 A7 000000", CcidCommand.powerOn(Voltage.AUTOMATIC));
        assertFrame("62 00000000 01 A7 030000", CcidCommand.powerOn(Voltage.V1_8));
        assertFrame("63 00000000 01 A7 000000", CcidCommand.powerOff());
        assertFrame("65 00000000 01 A7 000000", CcidCommand.getSlotStatus());
        assertFrame("6F 02000000 01 A7 000000 AABB", CcidCommand.xfrBlock(Bytes.hex("AABB")));
        assertFrame("6F 01000000 01 A7 040100 AA", CcidCommand.xfrBlock(4, Chaining.FIRST, Bytes.hex("AA")));
        assertFrame("6F 00000000 01 A7 001000", CcidCommand.xfrBlock(0, Chaining.CONTINUE, Bytes.EMPTY));
        assertFrame("6C 00000000 01 A7 000000", CcidCommand.getParameters());
        assertFrame("6D 00000000 01 A7 000000", CcidCommand.resetParameters());
        assertFrame(
                "61 05000000 01 A7 000000 1102000A00",
                CcidCommand.setParameters(new ProtocolParameters.ForT0(0x11, true, 0, 10, 0)));
        assertFrame(
                "61 07000000 01 A7 010000 1811FF4D00FE00",
                CcidCommand.setParameters(new ProtocolParameters.ForT1(0x18, false, true, 0xFF, 0x4D, 0, 0xFE, 0)));
        assertFrame("6B 01000000 01 A7 000000 1F", CcidCommand.escape(Bytes.hex("1F")));
        assertFrame("6E 00000000 01 A7 000000", CcidCommand.restartClock());
        assertFrame("6E 00000000 01 A7 010000", CcidCommand.stopClock());
        assertFrame("6A 00000000 01 A7 0200A0", CcidCommand.t0Apdu(OptionalInt.empty(), OptionalInt.of(0xA0)));
        assertFrame("69 01000000 01 A7 000000 01", CcidCommand.secure(0, Chaining.WHOLE, Bytes.hex("01")));
        assertFrame("71 00000000 01 A7 020000", CcidCommand.mechanical(CcidCommand.Movement.EJECT));
        assertFrame("72 00000000 01 A7 000000", CcidCommand.abort());
        assertFrame(
                "73 08000000 01 A7 000000 A00F0000 002A0000",
                CcidCommand.setDataRateAndClock(new DataRateAndClock(4000, 10_752)));
    }

    /** Logged on real readers, but for the last row. */
    @ParameterizedTest
    @CsvSource({
        "83 08000000 00 0A 028100 D503320104079000, ESCAPE, 10, false, false, ABSENT, D503320104079000",
        "81 00000000 00 04 028100, SLOT_STATUS, 4, false, false, ABSENT, ''",
        "80 00000000 00 0F 00FE00, DATA_BLOCK, 15, false, false, ACTIVE, ''",
        "80 02000000 00 00 02FE00 9002, DATA_BLOCK, 0, false, false, ABSENT, 9002",
        "80 0E000000 00 00 008100 D54B010100042804A0D989789000, DATA_BLOCK, 0, false, false, ACTIVE, D54B010100042804A0D989789000",
        "83 00000000 00 00 410500, ESCAPE, 0, true, false, INACTIVE, ''",
        "81 00000000 00 09 010001, SLOT_STATUS, 9, false, false, INACTIVE, ''",
        "80 00000000 00 01 800200, DATA_BLOCK, 1, false, true, ACTIVE, ''"
    })
    void reply_isDecoded(
            String frame, ReplyType type, int sequence, boolean failed, boolean extension, CardStatus card, String data)
            throws Exception {
        CcidReply reply = CcidReply.decode(Bytes.hex(frame));
        assertEquals(
                List.of(type, sequence, failed, extension, card, Bytes.hex(data)),
                List.of(
                        reply.type(),
                        reply.sequence(),
                        reply.failed(),
                        reply.isTimeExtension(),
                        reply.cardStatus(),
                        reply.data()));
    }

    @Test
    void repliesWithContent_areTyped() throws Exception {
        assertEquals(
                new ProtocolParameters.ForT1(0x11, false, false, 0, 0x4D, 0, 0x20, 0),
                CcidReply.decode(Bytes.hex("82 07000000 00 00 000001 1110004D002000"))
                        .parameters());
        assertEquals(
                new DataRateAndClock(4000, 10_752),
                CcidReply.decode(Bytes.hex("84 08000000 00 00 000000 A00F0000 002A0000"))
                        .dataRateAndClock());
    }

    @Test
    void notifications_areDecoded() throws Exception {
        Notification.SlotChange change = (Notification.SlotChange) Notification.decode(Bytes.hex("50 09 03"));
        assertEquals(
                List.of(0, 4),
                IntStream.range(0, 9).filter(change::isPresent).boxed().toList());
        assertEquals(
                List.of(1, 4),
                IntStream.range(0, 9).filter(change::hasChanged).boxed().toList());
        assertEquals(new Notification.HardwareError(2, 7, 1), Notification.decode(Bytes.hex("51020701")));
    }

    @Property(seed = "4")
    void anyFrame_decodesToWhatItAnnouncesOrIsRefused(
            @ForAll @IntRange(min = 0x7F, max = 0x85) int type,
            @ForAll @IntRange(max = 12) int length,
            @ForAll @Size(max = 20) byte[] rest) {
        Bytes frame = Bytes.of(type, length, 0, 0, 0).concat(Bytes.of(rest));
        boolean sound = type >= 0x80 && type <= 0x84 && frame.length() >= 10 + length;
        try {
            assertEquals(frame.slice(10, 10 + length), CcidReply.decode(frame).data());
            assertTrue(sound);
        } catch (MalformedDataException | IndexOutOfBoundsException e) {
            assertFalse(sound);
            assertThrows(MalformedDataException.class, () -> CcidReply.decode(frame));
        }
    }
}
