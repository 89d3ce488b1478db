package org.ccid4j.acs;

import static org.ccid4j.acs.Acr1552uTest.assertMessage;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.acs.TransparentSession.Defect;
import org.ccid4j.acs.TransparentSession.Frame;
import org.ccid4j.acs.TransparentSession.Framing;
import org.ccid4j.acs.TransparentSession.Layer;
import org.ccid4j.acs.TransparentSession.Standard;
import org.ccid4j.iso7816.StatusWordException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes are those of the ACR1552U's manual, version 1.05, section 5.3.3.6. */
class TransparentSessionTest {
    private static final String DONE = "C0 03 00 90 00 90 00";
    private static final String START = "FF C2 00 00 02 81 00";
    private static final String END = "FF C2 00 00 02 82 00";
    private static final String SEND_30 = "FF C2 00 01 0A 5F 46 04 40 42 0F 00 95 01 30";
    private static final Duration SECOND = Duration.ofSeconds(1);

    private Transcript wire;
    private TransparentSession session;

    @BeforeEach
    void start() throws Exception {
        wire = new Transcript("acr1552u:iso14443a").expect(START, DONE);
        session = Acr1552u.of(wire.reader()).openSession();
    }

    @AfterEach
    void end() throws Exception {
        if (session.isOpen()) {
            wire.expect(END, DONE);
        }
        session.close();
        wire.close();
    }

    @Test
    void theManualsExample() throws Exception {
        String answer = "00 01 02 03 04 05 06 07 90 00 AA BB";
        wire.expect("FF C2 00 00 02 84 00", DONE)
                .expect("FF C2 00 02 04 8F 02 00 04", "C0 03 01 64 01 90 00")
                .expect("FF C2 00 02 04 8F 02 00 04", "C0 03 00 90 00 5F 51 06 3B 81 80 01 80 80 90 00")
                .expect("FF C2 00 01 0A 90 02 00 00 FF 6E 03 07 01 0A", DONE)
                .expect(
                        "FF C2 00 01 0E 5F 46 04 40 42 0F 00 95 05 80 B2 00 00 08",
                        "C0 03 00 90 00 92 01 00 96 02 00 00 97 0C" + answer + "90 00");
        session.fieldOn();
        StatusWordException noCard = assertThrows(
                StatusWordException.class, () -> session.switchProtocol(Standard.ISO_14443_A, Layer.PART_4));
        assertEquals(0x6401, noCard.statusWord());
        assertEquals(Bytes.hex("3B 81 80 01 80 80"), session.switchProtocol(Standard.ISO_14443_A, Layer.PART_4));
        session.setFraming(EnumSet.allOf(Framing.class), 0x0A);
        assertEquals(Bytes.hex(answer), session.transceive(Bytes.hex("80 B2 00 00 08"), SECOND));
    }

    @Test
    void field_takesABareSuccessToo() throws Exception {
        wire.expect("FF C2 00 00 02 83 00", "90 00").expect("FF C2 00 00 0B 83 00 5F 46 04 88 13 00 00 84 00", DONE);
        session.fieldOff();
        session.resetField(Duration.ofMillis(5));
    }

    @ParameterizedTest
    @CsvSource({"SEND_CRC, 01", "CHECK_CRC, 02", "SEND_PARITY, 04", "CHECK_PARITY, 08", "PROLOGUE, 10"})
    void framing_setsTheBitOfWhatIsLeftOut(Framing leftOut, String bit) throws Exception {
        wire.expect("FF C2 00 01 04 90 02" + bit + "00", DONE);
        session.setFraming(EnumSet.complementOf(EnumSet.of(leftOut)));
    }

    @ParameterizedTest
    @CsvSource({
        "ISO_14443_A, PART_3, 0003, 8F0120, 20",
        "ISO_14443_B, PART_3, 0103, 8F03338181, 338181",
        "ISO_15693, PART_2, 0202, '', ''",
        "FELICA, PART_3, 0303, '', ''",
        "CURRENT, PART_4, FF04, 8F023B00, 3B00"
    })
    void switchProtocol(Standard standard, Layer layer, String code, String objects, String result) throws Exception {
        wire.expect("FF C2 00 02 04 8F 02" + code, "C0 03 00 90 00" + objects + "90 00");
        assertEquals(result, session.switchProtocol(standard, layer).toString());
    }

    @ParameterizedTest
    @CsvSource({"KBPS_106, 98", "KBPS_212, 99", "KBPS_424, 9A", "KBPS_848, 9B"})
    void bitRate(BitRate rate, String code) throws Exception {
        wire.expect("FF C2 00 02 0A FF 6E 03 05 01" + code + "8F 02 01 04", DONE);
        session.switchProtocol(Standard.ISO_14443_B, rate);
    }

    @Test
    void fwti_takesThePlaceOfTheTimer_andLengthensTheWait() throws Exception {
        wire.expect("FF C2 00 01 06 FF 6E 03 03 01 0F", DONE).expect("FF C2 00 01 03 95 01 30", "97 01 AA 90 00");
        session.setFwti(15);
        assertEquals(Bytes.of(0xAA), session.transceive(Bytes.of(0x30)));
        assertTrue(wire.allowedTime().compareTo(wire.reader().timeout()) > 0);
    }

    @Test
    void bitFraming_andDefects() throws Exception {
        wire.expect(
                "FF C2 00 01 0D 91 01 07 5F 46 04 E8 03 00 00 95 01 26",
                "C0 03 00 90 00 92 01 03 96 02 0A 00 97 02 44 00 90 00");
        assertEquals(
                new Frame(Bytes.hex("4400"), 3, Set.of(Defect.COLLISION, Defect.FRAMING)),
                session.transceiveBits(Bytes.of(0x26), 7, Duration.ofMillis(1)));
    }

    @Test
    void longFrames_haveLongLengths() throws Exception {
        wire.expect(
                "FF C2 00 01 FF 91 01 01 5F 46 04 40 42 0F 00 95 81 F2" + "00".repeat(242),
                "C0 03 00 90 00 97 82 01 00" + "AB".repeat(256) + "90 00");
        assertEquals(
                256,
                session.transceiveBits(Bytes.of(new byte[242]), 1, SECOND)
                        .data()
                        .length());
    }

    /** The first reply is a real reader's, for an NTAG213's NAK, as a public project logged it. */
    @ParameterizedTest
    @CsvSource({"C003009000920104960202049701009000, 00", "C003009000920104960201009701FA9000, 0A"})
    void ackOrNak_isNoDamage(String reply, String nibble) throws Exception {
        wire.expect(SEND_30, reply);
        assertEquals(Bytes.hex(nibble), session.transceive(Bytes.of(0x30)));
    }

    @ParameterizedTest
    @CsvSource({"C0030264019000, 6401", "C003016A819000, 6A81", "6A81, 6A81", "C00300900097 01AA C003026F00 9000, 6F00"
    })
    void innerOrOuterFailure_isAnError(String reply, String status) {
        wire.expect(SEND_30, reply);
        StatusWordException failure = assertThrows(StatusWordException.class, () -> session.transceive(Bytes.of(0x30)));
        assertEquals(Integer.parseInt(status, 16), failure.statusWord());
    }

    @ParameterizedTest
    @ValueSource(strings = {"90", "9000", "C0030090009000", "C00200909000", "9705AA9000", "979000", "9783000001AA9000"})
    void malformedReply_carriesItsBytes(String reply) {
        wire.expect(SEND_30, reply);
        assertEquals(
                Bytes.hex(reply),
                assertThrows(MalformedDataException.class, () -> session.transceive(Bytes.of(0x30)))
                        .data());
    }

    @ParameterizedTest
    @CsvSource({"01, CRC", "04, PARITY"})
    void damagedFrame_isAnError(String status, String defect) {
        wire.expect(SEND_30, "C0 03 00 90 00 92 01 00 96 02" + status + "00 97 02 AA BB 90 00");
        assertMessage(MalformedDataException.class, defect, () -> session.transceive(Bytes.of(0x30)));
    }

    @Test
    void valuesOutOfRange_areRefusedUnsent() {
        Class<IllegalArgumentException> refused = IllegalArgumentException.class;
        assertMessage(refused, "1 s", () -> session.transceive(Bytes.of(1), SECOND.plusMillis(1)));
        assertMessage(refused, "1 s", () -> session.transceive(Bytes.of(1), Duration.ZERO));
        assertMessage(refused, "242", () -> session.transceive(Bytes.of(new byte[243])));
        assertMessage(refused, "242", () -> session.transceive(Bytes.EMPTY));
        assertMessage(refused, "8 bits", () -> session.transceiveBits(Bytes.of(1), 0, SECOND));
        assertMessage(refused, "0.1 s", () -> session.resetField(SECOND));
        assertMessage(refused, "15", () -> session.setFwti(16));
        assertMessage(refused, "255", () -> session.setFraming(Set.of(), 256));
        assertMessage(refused, "ISO 14443", () -> session.switchProtocol(Standard.FELICA, Layer.PART_4));
    }

    @Test
    void closed_refusesCalls_andEndsOnce() throws Exception {
        wire.expect(END, DONE);
        session.close();
        session.close();
        assertThrows(IllegalStateException.class, session::fieldOn);
    }

    @Test
    void startThatIsNotConfirmed_isEndedAnyway() throws Exception {
        wire.expect(END, DONE).expect(START, "C0").expect(END, DONE);
        session.close();
        assertThrows(
                MalformedDataException.class,
                () -> TransparentSession.start(wire.reader().slot()));
    }

    @Test
    void withACard_goesAsApdus() throws Exception {
        wire.expect(END, DONE).expect(Transcript.XFR_BLOCK, 0, START, DONE).expect(Transcript.XFR_BLOCK, 0, END, DONE);
        session.close();
        TransparentSession.start(wire.reader().slot().connect()).close();
    }
}
