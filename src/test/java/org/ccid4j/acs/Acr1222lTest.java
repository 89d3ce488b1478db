package org.ccid4j.acs;

import static org.ccid4j.acs.Acr122uTest.assertRefused;
import static org.ccid4j.acs.Transcript.XFR_BLOCK;
import static org.ccid4j.acs.Transcript.ascii;
import static org.ccid4j.acs.Transcript.e1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes are those of the ACR1222L's manual, version 1.03. */
class Acr1222lTest {
    private static final String V307 = "41 43 52 31 32 32 32 4C 2D 55 20 56 33 30 37 2E 31";

    private Transcript wire;
    private Acr1222l reader;

    @BeforeEach
    void open() throws Exception {
        wire = new Transcript("acr1222l:iso14443a");
        reader = Acr1222l.of(wire.reader());
    }

    @AfterEach
    void close() {
        wire.close();
    }

    @Test
    void firmwareVersion_inBothForms() throws Exception {
        wire.expect("E0 00 00 18 00", "E1 00 00 00 11" + V307).expect("FF 00 48 00 00", V307);
        assertEquals("ACR1222L-U V307.1", reader.firmwareVersion());
        assertEquals("ACR1222L-U V307.1", reader.compatibleFirmwareVersion());
    }

    @Test
    void serialNumber_isTextIfPrintable_elseHex() throws Exception {
        String binary = "00112233445566778899AABBCCDDEEFF";
        wire.expect("E0 00 00 33 00", "E1 00 00 00 10" + ascii("RR171-000123") + "00 00 00 00")
                .expect("E0 00 00 33 00", "E1 00 00 00 10" + binary);
        assertEquals("RR171-000123", reader.serialNumber());
        assertEquals(binary, reader.serialNumber());
    }

    @Test
    void beep_countsTenthsOfASecond_andIgnoresTheTimerInTheReply() throws Exception {
        wire.expect("E0 00 00 28 01 1E", "E1 00 00 00 01 00");
        reader.beep(Duration.ofSeconds(3));
    }

    @ParameterizedTest
    @CsvSource({"GREEN, 01", "BLUE, 02", "ORANGE, 04", "RED, 08"})
    void fourLeds(Led led, String bit) throws Exception {
        wire.expect("FF 00 44" + bit + "00", "90 00");
        reader.setLitLeds(led);
    }

    @Test
    void twoLeds() throws Exception {
        wire.expect("E0 00 00 29 01 01", "E1 00 00 00 01 01").expect("E0 00 00 29 01 02", "E1 00 00 00 01 02");
        reader.setGreenAndBlueLeds(Set.of(Led.GREEN));
        reader.setGreenAndBlueLeds(Set.of(Led.BLUE));
        assertThrows(NotSupportedException.class, () -> reader.setGreenAndBlueLeds(Set.of(Led.RED)));
        assertThrows(NotSupportedException.class, reader::litLeds);
    }

    @Test
    void ownPiccParameter_comparesOnlyTwoBits() throws Exception {
        wire.expect("E0 00 00 20 00", e1("FF"))
                .expect("E0 00 00 20 00", e1("03"))
                .expect("E0 00 00 20 01 02", e1("FE"));
        assertEquals(Set.of(Technology.TYPE_A, Technology.TYPE_B), reader.polledIso14443Types());
        reader.setPolledIso14443Types(Set.of(Technology.TYPE_B));
    }

    @ParameterizedTest
    @ValueSource(strings = {"81", "90 81", "81 90 00", "E1 00 00 00 01 81"})
    void compatiblePiccParameter_comesInAnyOfFourFramings(String reply) throws Exception {
        Set<PiccOption> options = Set.of(PiccOption.TYPE_A, PiccOption.AUTO_POLLING);
        wire.expect("FF 00 51 81 00", reply).expect("FF 00 50 00 00", reply);
        reader.setPiccOptions(options);
        assertEquals(options, reader.piccOptions());
    }

    @Test
    void polledTechnologies_followBothParameters() throws Exception {
        wire.expect("FF 00 50 00 00", "FF").expect("E0 00 00 20 00", e1("01"));
        assertEquals(Set.of(Technology.TYPE_A, Technology.FELICA, Technology.TOPAZ), reader.polledTechnologies());
        wire.expect("FF 00 50 00 00", "FF").expect("FF 00 51 E2 00", "E2");
        wire.expect("E0 00 00 20 00", e1("01")).expect("E0 00 00 20 01 02", e1("02"));
        reader.setPolledTechnologies(Set.of(Technology.TYPE_B));
    }

    @Test
    void signals_keepReservedBits_andDriveBothBeepBits() throws Exception {
        wire.expect("E0 00 00 18 00", e1(ascii("ACR1222L-U V312.0"))).expect("E0 00 00 21 00", e1("A2"));
        assertEquals(EnumSet.complementOf(EnumSet.of(Acr1222l.Signal.BEEP_ON_TAP)), reader.signals());
        wire.expect("E0 00 00 21 00", e1("8F")).expect("E0 00 00 21 01 25", e1("25"));
        reader.setSignals(Set.of(Acr1222l.Signal.BEEP_ON_CHIP_RESET));
        wire.expect("E0 00 00 21 00", e1("8F")).expect("E0 00 00 21 01 87", e1("87"));
        reader.setBeepOnTap(false);
        wire.expect("E0 00 00 21 00", e1("87")).expect("E0 00 00 21 01 9F", e1("97"));
        reader.setBeepOnTap(true);
        wire.expect("E0 00 00 21 00", e1("9F")).expect("E0 00 00 21 01 87", e1("9F"));
        assertThrows(ReaderException.class, () -> reader.setBeepOnTap(false));
    }

    @Test
    void signals_onOldFirmware_areRefusedNamingTheFirmwareNeeded() throws Exception {
        wire.expect("E0 00 00 18 00", "E1 00 00 00 11" + V307);
        assertFalse(reader.supports(Capability.UI_BEHAVIOUR));
        assertThrows(NotSupportedException.class, reader::signals);
        String message = assertThrows(NotSupportedException.class, () -> reader.setBeepOnTap(false))
                .getMessage();
        assertTrue(message.contains("needs firmware 312") && message.contains("V307.1"), message);
    }

    @ParameterizedTest
    @CsvSource({"1, 4A, 4C", "2, 4B, 4D"})
    void storage_hasALengthOfTwoBytes(int number, String store, String read) throws Exception {
        String full = "A5".repeat(256);
        wire.expect("FF 00" + store + "00 00 00 02 CA FE", "90 00")
                .expect("FF 00" + store + "00 00 01 00" + full, "90 00")
                .expect("FF 00" + read + "00 00 01 00", full);
        reader.storage(number).write(Bytes.hex("CAFE"));
        reader.storage(number).write(Bytes.hex(full));
        assertEquals(Bytes.hex(full), reader.storage(number).read());
    }

    @Test
    void storage_tellsDataFromStatusWords() throws Exception {
        String command = "FF 00 4C 00 00 00 03";
        wire.expect(command, "63 00 11").expect(command, "11 90 00").expect(command, "11 22 33 90 00");
        assertEquals(Bytes.hex("6300"), reader.storage(1).read(2));
        assertEquals(Bytes.hex("119000"), reader.storage(1).read(3));
        assertEquals(Bytes.hex("112233"), reader.storage(1).read(3));
        wire.expect(command, "63 00").expect(command, "11 22");
        assertThrows(StatusWordException.class, () -> reader.storage(1).read(2));
        assertEquals(
                Bytes.hex("1122"),
                assertThrows(
                                MalformedDataException.class,
                                () -> reader.storage(1).read(3))
                        .data());
    }

    @Test
    void storage_thatOutgrowsTheMessage_isRefusedWithWhatFits() {
        StorageArea area = new StorageArea(reader.channel, 1, 271);
        String message = assertThrows(NotSupportedException.class, () -> area.write(Bytes.of(new byte[255])))
                .getMessage();
        assertTrue(message.contains("room for 254 bytes"), message);
    }

    @Test
    void directTransmit_inBothForms() throws Exception {
        wire.expect("E0 00 00 24 05 D4 40 01 01 08", "E1 00 00 00 04 D5 41 00 18")
                .expect("FF 00 00 00 05 D4 40 01 01 08", "D5 41 00 18 90 00")
                .expect("FF 00 00 00 02 D4 02", "63 27");
        assertEquals(Bytes.hex("18"), reader.pn532().dataExchange(Bytes.hex("0108")));
        assertEquals(Bytes.hex("18"), reader.compatiblePn532().dataExchange(Bytes.hex("0108")));
        StatusWordException checksum = assertThrows(
                StatusWordException.class, () -> reader.compatiblePn532().transmit(Bytes.hex("D402")));
        assertEquals(0x6327, checksum.statusWord());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"E1", "E1 00 00 00", "E1 00 00 00 00", "E1 00 00 00 10 41", "E1 00 00 00 01 41 42", "90 00"})
    void peripheralReply_thatIsBroken_carriesItsBytes(String reply) {
        wire.expect("E0 00 00 33 00", reply);
        assertEquals(
                Bytes.hex(reply),
                assertThrows(MalformedDataException.class, reader::serialNumber).data());
    }

    @Test
    void acos3_followsAppendixG() throws Exception {
        Card sam = reader.sam(1).connect();
        assertEquals(
                Bytes.hex("3B BE 18 00 00 41 01 38 00 00 01 00 12 34 56 78 01 90 00"),
                sam.atr().bytes());
        assertEquals(Protocol.T0, sam.protocol());
        wire.expect(XFR_BLOCK, 1, "80 84 00 00 08", "5F 9F 97 C6 93 61 B5 AD 90 00")
                .expect(XFR_BLOCK, 1, "80 20 07 00 08 41 43 4F 53 54 45 53 54", "90 00")
                .expect(XFR_BLOCK, 1, "80 A4 00 00 02 FF 02", "90 00")
                .expect(XFR_BLOCK, 1, "80 D2 00 00 04 00 00 01 00", "90 00")
                .expect(XFR_BLOCK, 1, "80 A4 00 00 02 FF 04", "90 00")
                .expect(XFR_BLOCK, 1, "80 D2 00 00 06 FF 01 00 00 55 55", "90 00")
                .expect(XFR_BLOCK, 1, "80 A4 00 00 02 55 55", "91 00")
                .expect(XFR_BLOCK, 1, "80 D2 00 00 08 01 02 03 04 05 06 07 08", "90 00")
                .expect(XFR_BLOCK, 1, "80 B2 00 00 08", "01 02 03 04 05 06 07 08 90 00");
        Acos3 acos3 = Acos3.of(sam);
        assertEquals(Bytes.hex("5F9F97C69361B5AD"), acos3.random());
        acos3.submitIssuerCode(Bytes.hex(ascii("ACOSTEST")));
        acos3.resetPersonalisation(1);
        acos3.defineFile(0, 0x5555, 255, 1);
        acos3.selectFile(0x5555);
        acos3.writeRecord(0, 0, Bytes.hex("0102030405060708"));
        assertEquals(Bytes.hex("0102030405060708"), acos3.readRecord(0, 0, 8));
    }

    @Test
    void acos3_guardsWhatCannotBeUndone() throws Exception {
        Acos3 acos3 = Acos3.of(reader.sam(1).connect());
        assertThrows(IllegalStateException.class, () -> acos3.writeRecord(0, 0, Bytes.of(1)));
        wire.expect(XFR_BLOCK, 1, "80 A4 00 00 02 FF 02", "90 00");
        acos3.selectFile(0xFF02);
        assertThrows(IllegalStateException.class, () -> acos3.writeRecord(0, 3, Bytes.of(0x80)));
        assertRefused("8 bytes", () -> acos3.submitIssuerCode(Bytes.hex("1234")));
        wire.expect(XFR_BLOCK, 1, "80 20 07 00 08" + ascii("MISTAKEN"), "63 C7");
        String message = assertThrows(
                        StatusWordException.class, () -> acos3.submitIssuerCode(Bytes.hex(ascii("MISTAKEN"))))
                .getMessage();
        assertTrue(message.endsWith("locks: 7") && !message.contains(ascii("MISTAKEN")), message);
    }

    @ParameterizedTest
    @CsvSource({
        "00 84 00 00 08, 1A F7 F3 1B CD 2B A9 58 90 00",
        "00 84 00 00 08, 44 70 3D A2 6C DA 43 D5 90 00",
        "80 B2 80 00 08, 00 01 02 03 04 05 06 07 90 00",
        "80 B2 80 00 08, 01 02 03 04 05 06 07 08 90 00",
        "90 0A 00 00 01 00 00, 7B 18 92 9D 9A 25 05 21 91 AF",
        "0A 00, AF 25 9C 65 0C 87 65 1D D7"
    })
    void cardCommands_passThroughWhole(String command, String response) throws Exception {
        wire.expect(XFR_BLOCK, 0, command, response);
        assertEquals(Bytes.hex(response), reader.slot().connect().transmit(Bytes.hex(command)));
    }

    @Test
    void valuesOutOfRange_areRefusedWithTheLimit() {
        assertRefused("256 bytes, not 257", () -> reader.storage(1).write(Bytes.of(new byte[257])));
        assertRefused("256, not 257", () -> reader.storage(2).read(257));
        assertRefused("1 to 2", () -> reader.storage(3));
        assertRefused("1 to 3", () -> reader.sam(0));
        assertRefused("25.5 s", () -> reader.beep(Duration.ofSeconds(26)));
    }
}
