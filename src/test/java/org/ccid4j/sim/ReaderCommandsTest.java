package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.usb.UsbInterface;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The manuals' commands for LEDs, buzzers, settings and storage. */
class ReaderCommandsTest {
    @ParameterizedTest
    @CsvSource({
        "acr122u, FF00500000, 90FF",
        "acr122u, FF00517F00, 907F",
        "acr122u, FF00410100, 9000",
        "acr122u, FF00520100, 6300",
        "acr122u, FF00400F03000000, 6300",
        "acr122u, E000001800, error 00",
        "acr1222l, E000002000, E10000000103",
        "acr1222l, E000002100, E1000000018F",
        "acr1222l, E00000290103, E10000000103",
        "acr1222l, E00000280100, error 00",
        "acr1222l, FF00441000, 6300",
        "acr1222l, FF00500000, FF",
        "acr1222l, FF004C00000101, 6300",
        "acr1222l, FF004A00000002AA, 6300",
        "acr1552u, E0000120020705, E1000000020705",
        "acr1552u, E000012000, E1000000020705",
        "acr1552u, E00001200107, error 00",
        "acr1552u, E000002300, E1000000018B",
        "acr1552u, E000002100, E10000000109",
        "acr1222l, E000002402D402, E100000006D50332010407",
        "acr1222l, E00000240101, error 00",
        "acr1552u, E000002400, E1000000020200",
        "acr1552u, E00000240104, error 00",
        "acr1552u, E000003500, E100000002CC01",
        "acr1552u:classic1k, E000003500, E1000000021002",
        "acr1552u:iso14443a, E00000240101, E1000000020101",
        "acr1552u, E0000090020E00, error 00",
        "acr1552u, E0000091032C28FF, E1000000032C28FF",
        "acr1552u, E00000920103, E10000000103",
        "acr1552u, E00000930103, error 00",
        "acr1552u, E00000F0020001, E100000003019000",
        "acr1552u, E000002803050500, error 00",
        "acr1552u, E0000028020505, error 00"
    })
    void escape_isAnsweredAsTheManualSays(String spec, String command, String reply) throws Exception {
        assertEquals(reply, new RawHost(spec).escape(command));
    }

    @Test
    void oldFirmware_namesItselfAndLacksLaterCommands() throws Exception {
        RawHost lcd = new RawHost(SimulatedReader.acr1222l("ACR1222L-U V307.1"));
        assertEquals("E100000011414352313232324C2D5520563330372E31", lcd.escape("E000001800"));
        assertEquals("414352313232324C2D5520563330372E31", lcd.escape("FF00480000"));
        assertEquals("error 00", lcd.escape("E000002100"));
        RawHost usb = new RawHost(SimulatedReader.acr1552u(0x2308, "ACR1552 R FW 1.00.00"));
        assertEquals("E10000001441435231353532205220465720312E30302E3030", usb.escape("E000001800"));
        assertEquals("error 00", usb.escape("E000005000"));
        assertEquals("E10000000109", usb.escape("E00000 21 01 0F"));
    }

    @Test
    void acr122uLeds_followAppendixE() throws Exception {
        RawHost host = new RawHost("acr122u");
        assertEquals("9000", host.transmit("FF 00 40 00 04 00 00 00 00"));
        assertEquals("9003", host.transmit("FF 00 40 0F 04 00 00 00 00"));
        assertEquals("9002", host.transmit("FF 00 40 04 04 00 00 00 00"));
        host.write("6F 09000000 00 00 000000 FF 00 40 50 04 FA 05 03 01");
        host.expectSilence();
        assertEquals(Set.of(SimulatedLed.GREEN), host.reader.leds());
        assertEquals(Collections.nCopies(3, Duration.ofSeconds(25)), host.reader.beeps());
    }

    @Test
    void sameBytes_meanOtherColoursAndTimesOnEachModel() throws Exception {
        RawHost lcd = new RawHost("acr1222l");
        RawHost usb = new RawHost("acr1552u");
        for (RawHost host : List.of(lcd, usb)) {
            host.escape("E0 00 00 29 01 02");
            host.escape("E0 00 00 28 01 05");
        }
        assertEquals(Set.of(SimulatedLed.BLUE), lcd.reader.leds());
        assertEquals(Set.of(SimulatedLed.GREEN), usb.reader.leds());
        assertEquals(List.of(Duration.ofMillis(500)), lcd.reader.beeps());
        assertEquals(List.of(Duration.ofMillis(50)), usb.reader.beeps());
        lcd.escape("FF 00 44 0C 00");
        assertEquals(Set.of(SimulatedLed.ORANGE, SimulatedLed.RED), lcd.reader.leds());
    }

    @ParameterizedTest
    @CsvSource({
        "acr122u, FF00517F00, FF0051FF00",
        "acr122u, FF0051FE00, FF0051FF00",
        "acr1222l, E00000200102, E00000200103",
        "acr1552u, E00000250100, E00000250101",
        "acr1552u, E00000250102, E00000250101",
        "acr1552u, E0000023018A, E0000023018B",
        "acr1552u, E0000120020605, E0000120020705",
        "acr1552u, E000004003020000, E000004003000000"
    })
    void pollingOff_hidesATapUntilItIsOnAgain(String model, String off, String on) throws Exception {
        RawHost host = new RawHost(model);
        host.escape(off);
        host.reader.tap(SimulatedCard.of("classic1k"));
        assertEquals(2, host.cardState());
        host.escape(on);
        assertEquals(1, host.cardState());
    }

    @ParameterizedTest
    @CsvSource({"acr122u, FF00520000", "acr1222l, E00000210187", "acr1552u, E00000210101"})
    void beepOnDetection_canBeSilenced(String model, String silence) throws Exception {
        RawHost host = new RawHost(model + ":classic1k");
        assertEquals(1, host.reader.automaticBeeps());
        host.escape(silence);
        host.reader.tap(SimulatedCard.of("classic1k"));
        assertEquals(1, host.reader.automaticBeeps());
    }

    @Test
    void storageAreas_holdTheirOwn256Bytes() throws Exception {
        RawHost host = new RawHost("acr1222l");
        assertEquals("9000", host.escape("FF004A0000 0100" + "A1".repeat(256)));
        assertEquals("9000", host.escape("FF004B0000 0002 B1B2"));
        assertEquals("6300", host.escape("FF004B0000 0101" + "B3".repeat(257)));
        assertEquals("A1".repeat(256), host.escape("FF004C0000 0100"));
        assertEquals("B1B200", host.escape("FF004D0000 0003"));
    }

    @Test
    void setRfPower_restartsTheReaderWithItsSavedSettings() throws Exception {
        RawHost host = new RawHost("acr1552u");
        host.escape("E00000F0020001");
        assertEquals("E10000000103", host.escape("E00001500103"));
        assertThrows(ReaderGoneException.class, host::cardState);
        assertTrue(host.bus.devices().get(0).info().serial().isPresent());
        assertEquals("E10000000103", new RawHost(host.bus, 0).escape("E000005000"));
    }

    @Test
    void keyboardOnly_takesCcidAwayAtTheNextPlug() throws Exception {
        RawHost host = new RawHost("acr1552u");
        assertEquals("error 00", new RawHost(host.bus, 1).escape("E00000930100"));
        assertEquals("E10000000100", host.escape("E00000930100"));
        host.bus.unplug(host.reader);
        host.bus.plug(host.reader);
        assertEquals(
                List.of(0x03),
                UsbInterface.listOf(host.bus.devices().get(0).info()).stream()
                        .map(UsbInterface::interfaceClass)
                        .toList());
    }

    @Test
    void type2Emulation_showsTheManualsUriToAPhone() throws Exception {
        RawHost host = new RawHost("acr1552u");
        SimulatedPhone phone = host.reader.phone();
        String uri = "D1010B55026163732E636F6D2E686B";
        assertEquals(Optional.empty(), phone.uid());
        host.escape("E0 00 00 40 03 02 00 00");
        assertEquals(Optional.empty(), phone.readNdef());
        assertEquals(
                "E100000003189000", host.escape("E0 00 00 60 1C 01 02 00 18 E1 10 F4 00 03 0F" + uri + "FE 00 00"));
        assertEquals(Optional.of(Bytes.hex(uri)), phone.readNdef());
        assertEquals("E100000002E110", host.escape("E0 00 01 60 05 00 02 000C 02"));
        assertEquals("error 00", host.escape("E0 00 01 60 05 00 02 07CF 02"));
        assertEquals("error 00", host.escape("E0 00 00 40 03 03 00 00"));
        assertTrue(phone.write(32, Bytes.of(1)));
        assertEquals("E1000000013F", host.escape("E000006900"));
        host.escape("E0 00 00 65 01 01");
        assertFalse(phone.write(32, Bytes.of(2)));
        assertEquals("E10000000101", host.escape("E0 00 00 60 04 00 02 20 01"));
    }

    @Test
    void felicaEmulation_startsEmptyAndChecksItsAttributeBlock() throws Exception {
        RawHost host = new RawHost("acr1552u");
        host.escape("E0 00 00 64 06 010203040506");
        host.escape("E0 00 00 40 03 03 00 00");
        assertEquals(
                Optional.of(Bytes.hex("0388010203040506")), host.reader.phone().uid());
        assertEquals("E1000000101001010009000000000001000000001C", host.escape("E0 00 00 60 04 00 03 00 10"));
        assertEquals(Optional.of(Bytes.EMPTY), host.reader.phone().readNdef());
        host.escape("E0 00 00 60 05 01 03 0D 01 03");
        assertEquals(Optional.empty(), host.reader.phone().readNdef());
        host.escape("E0 00 00 60 08 01 03 0F 04 1F D00000");
        assertEquals(Optional.of(Bytes.hex("D00000")), host.reader.phone().readNdef());
    }
}
