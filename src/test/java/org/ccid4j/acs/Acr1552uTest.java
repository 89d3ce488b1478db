package org.ccid4j.acs;

import static org.ccid4j.acs.Transcript.ascii;
import static org.ccid4j.acs.Transcript.e1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1552u.Signal;
import org.ccid4j.acs.Keyboard.Delimiters;
import org.ccid4j.acs.Keyboard.Format;
import org.ccid4j.acs.Keyboard.HostInterface;
import org.ccid4j.acs.Keyboard.Keystroke;
import org.ccid4j.iso7816.StatusWordException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes are those of the ACR1552U's manual, version 1.05, section 6. */
class Acr1552uTest {
    private Transcript wire;
    private Acr1552u reader;
    private Radio radio;
    private Keyboard keyboard;

    @BeforeEach
    void open() throws Exception {
        wire = new Transcript("acr1552u");
        reader = Acr1552u.of(wire.reader());
        radio = reader.radio();
        keyboard = reader.keyboard();
    }

    @AfterEach
    void close() {
        wire.close();
    }

    @Test
    void firmwareVersionAndSerialNumber() throws Exception {
        wire.expect("E0 00 00 18 00", "E1 00 00 00 14 41 43 52 31 35 35 32 20 52 20 46 57 20 31 2E 30 30 2E 30 30")
                .expect("E0 00 00 33 00", e1(ascii("RR545-001234")));
        assertEquals("ACR1552 R FW 1.00.00", reader.firmwareVersion());
        assertEquals("RR545-001234", reader.serialNumber());
    }

    @ParameterizedTest
    @CsvSource({"OFF, 00", "POLLING, 01", "NO_POLLING, 02"})
    void field(Radio.Field field, String code) throws Exception {
        wire.expect("E0 00 00 25 01" + code, e1(code));
        radio.setField(field);
    }

    @Test
    void statusAndCardType() throws Exception {
        for (String row : "00=FIELD_OFF 01=NO_CARD 02=CARD_READY 03=CARD_SELECTED FF=ERROR".split(" ")) {
            wire.expect("E0 00 00 25 00", e1(row.substring(0, 2)));
            assertEquals(row.substring(3), radio.status().name());
        }
        String types = "CC=NONE 04=TOPAZ 10=MIFARE 11=FELICA 20=TYPE_A_PART_4 23=TYPE_B_PART_4 25=INNOVATRON 28=SRIX"
                + " 30=PICOPASS FF=OTHER 77=OTHER";
        for (String row : types.split(" ")) {
            wire.expect("E0 00 00 35 00", e1(row.substring(0, 2) + "03"));
            assertEquals(row.substring(3), radio.cardType().name());
        }
    }

    @Test
    void pollingOption_defaultParses_alsoWithTheHeaderAsPrinted() throws Exception {
        wire.expect("E0 00 00 23 00", "E1 00 00 03 01 8B")
                .expect("E0 00 00 23 00", e1("8B"))
                .expect("E0 00 00 23 00", e1("8B"));
        assertEquals(EnumSet.allOf(Radio.PollingOption.class), radio.pollingOptions());
        assertTrue(reader.isPolling());
        assertEquals(Duration.ofMillis(250), reader.pollingInterval());
    }

    @Test
    void pollingTypes_asInTheExample() throws Exception {
        Set<Technology> factory = Set.of(
                Technology.TYPE_A, Technology.TYPE_B, Technology.FELICA, Technology.PICOPASS_B, Technology.ISO15693);
        wire.expect("E0 00 01 20 00", "E0 00 00 00 02 01 00")
                .expect("E0 00 01 20 02 07 05", "E1 00 00 00 02 07 05")
                .expect("E0 00 01 20 00", e1("07 05"))
                .expect("E0 00 01 20 00", e1("07 05"));
        reader.setPolledTechnologies(factory);
        assertEquals(factory, reader.polledTechnologies());
        reader.setPolledTechnologies(factory);
    }

    /** The setting is read twice: once by name, and once by the typed call under the reader's lock. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            polling                 | off            | 0023 | 8B     | 8A
            polling-interval        | 2500ms         | 0023 | CF     | FF
            polling-interval        | 1000           | 0023 | 9B     | AB
            field-off-between-polls | off            | 0023 | 8B     | 89
            detailed-mifare-names   | off            | 0023 | 8B     | 83
            part-4-first            | off            | 0023 | 8B     | 0B
            polling-types           | topaz,cts      | 0120 | 0705   | 1008
            polling-types           | innovatron     | 0120 | 8F85   | A880
            polling-types           | sri,picopass-15693 | 0120 | 0705 | 4002
            blink-on-access         | off            | 0021 | 09     | 08
            beep-on-tap             | off            | 0021 | 2F     | 27
            beep-on-removal         | on             | 0021 | 09     | 19
            beep-at-power-up        | off            | 0021 | 2F     | 0F
            blue-status-led         | on             | 0021 | 2F     | 6F
            green-status-led        | on             | 0021 | 2F     | AF
            keyboard-layout         | french         | 0092 | 00     | 01
            keyboard-layout         | lithuanian     | 0092 | 00     | 03
            keyboard-layout         | english        | 0092 | 01     | 00
            host-interface          | both           | 0093 | 01     | 02
            host-interface          | ccid-only      | 0093 | 02     | 01
            """)
    void setting_changesItsOwnBits(String name, String value, String function, String old, String changed)
            throws Exception {
        String read = "E000" + function + "00";
        wire.expect(read, e1(old)).expect(read, e1(old));
        wire.expect("E000" + function + Bytes.of(changed.length() / 2) + changed, e1(changed))
                .expect(read, e1(changed));
        assertTrue(reader.setting(name).set(value));
        assertFalse(reader.setting(name).set(value));
    }

    @ParameterizedTest
    @CsvSource({"KBPS_106, 00", "KBPS_212, 01", "KBPS_848, 03"})
    void autoPps(BitRate rate, String code) throws Exception {
        firmware("1.03.05");
        wire.expect("E0 00 00 24 00", e1("02 01"))
                .expect("E0 00 00 24 01" + code, e1(code + "00"))
                .expect("E0 00 00 24 00", e1("02 01"))
                .expect("E0 00 00 24 00", e1("02 01"));
        radio.setMaxBitRate(rate);
        assertEquals(BitRate.KBPS_424, radio.maxBitRate());
        assertEquals(BitRate.KBPS_212, radio.currentBitRate());
        assertTrue(wire.allowedTime().compareTo(Duration.ofSeconds(3)) <= 0, "some firmware never answers this");
    }

    @Test
    void autoPps_isNotAskedOfFirmwareThatStaysSilent() {
        firmware("5.00.01");
        assertThrows(NotSupportedException.class, radio::maxBitRate);
    }

    @ParameterizedTest
    @CsvSource({"PERCENT_20, 01", "PERCENT_40, 02", "PERCENT_60, 03", "PERCENT_80, 04", "PERCENT_100, 05"})
    void rfPower_isSetWithP1OfOne_andReadBack(Radio.Power power, String code) throws Exception {
        firmware("1.03.03");
        wire.expect("E0 00 00 50 00", "E0 00 00 00 01 00")
                .expect("E0 00 01 50 01" + code, "E0 00 00 00 01" + code)
                .expect("E0 00 00 50 00", e1(code))
                .expect("E0 00 00 50 00", e1(code));
        assertTrue(radio.setPower(power));
        assertTrue(radio.setPower(power));
    }

    @Test
    void rfPower_triesTheOtherCodeOnlyIfNothingChanged() throws Exception {
        firmware("2.03.03");
        for (String finalLevel : List.of("00", "05")) {
            wire.expect("E0 00 00 50 00", e1("05"))
                    .expect("E0 00 01 50 01 00", "6A 81")
                    .expect("E0 00 00 50 00", e1("05"))
                    .expect("E0 00 00 50 01 00", e1("00"))
                    .expect("E0 00 00 50 00", e1(finalLevel));
        }
        assertTrue(radio.setPower(Radio.Power.AUTOMATIC));
        assertMessage(ReaderException.class, "kept its RF power", () -> radio.setPower(Radio.Power.AUTOMATIC));
    }

    @ParameterizedTest
    @CsvSource({"1.03.02, 1", "1.00.00, 1", "2.03.02, 2"})
    void oldFirmware_isRefusedNamingTheOneNeeded(String version, String line) throws Exception {
        firmware(version);
        assertMessage(NotSupportedException.class, line + ".03.03", radio::power);
        assertMessage(NotSupportedException.class, line + ".03.03", () -> radio.setPower(Radio.Power.PERCENT_20));
        assertMessage(NotSupportedException.class, line + ".03.05", () -> reader.setSignal(Signal.POLLING_LED, true));
        assertMessage(
                NotSupportedException.class, line + ".03.05", () -> reader.setSignal(Signal.ACTIVATION_LED, true));
        assertEquals(!version.equals("1.00.00"), reader.supports(Capability.ISO15693_COMMANDS));
    }

    @Test
    void signals() throws Exception {
        wire.expect("E0 00 00 21 00", e1("09"));
        assertEquals(Set.of(Signal.BLINK_ON_ACCESS, Signal.BEEP_ON_TAP), reader.signals());
        firmware("1.03.05");
        wire.expect("E0 00 00 21 00", e1("09")).expect("E0 00 00 21 01 0B", e1("0B"));
        wire.expect("E0 00 00 21 00", e1("09")).expect("E0 00 00 21 01 0D", e1("0D"));
        reader.setSignal(Signal.POLLING_LED, true);
        reader.setSignal(Signal.ACTIVATION_LED, true);
    }

    @Test
    void keyboardFormat() throws Exception {
        Format format = new Format(Keyboard.Notation.H8_D10, true, false, Keyboard.Order.REVERSED);
        wire.expect("E0 00 00 90 00", e1("20 00")).expect("E0 00 00 90 02 1A 01", e1("1A 01"));
        wire.expect("E0 00 00 90 00", e1("1A 01"));
        keyboard.setFormat(format);
        assertEquals(format, keyboard.format());

        wire.expect("E0 00 00 90 00", e1("C0 00")).expect("E0 00 00 90 02 EA 00", e1("EA 00"));
        keyboard.setFormat(format.withUpperCase(false).withLongUids(true).withOrder(Keyboard.Order.AS_READ));
    }

    @Test
    void keyboardNotations_haveTheManualsNumbers() throws Exception {
        String[] names = ("hex decimal-bytes decimal 6h-6h 8h-8h 10h-10h 14h-14h 20h-20h 6h-8d 6h-10d 8h-10d 10h-14d"
                        + " 2h4h-8d 14h-17d")
                .split(" ");
        for (int code = 0; code < names.length; code++) {
            wire.expect("E0 00 00 90 00", e1(Bytes.of(0x30 | code, 0).toString()));
            assertEquals(
                    Optional.of(names[code]),
                    reader.setting("keyboard-notation").value());
        }
    }

    @Test
    void keyboardDelimiters_goBetweenEndStart() throws Exception {
        Delimiters keys = new Delimiters(Keystroke.TAB, Keystroke.SPACE, Keystroke.ENTER);
        wire.expect("E0 00 00 91 00", e1("FF FF FF")).expect("E0 00 00 91 03 2C 28 2B", e1("2C 28 2B"));
        wire.expect("E0 00 00 91 00", e1("2C 28 2B"));
        keyboard.setDelimiters(keys);
        assertEquals(keys, keyboard.delimiters());
    }

    @Test
    void keyboardOnly_hasACallOfItsOwn() throws Exception {
        assertThrows(IllegalArgumentException.class, () -> keyboard.setHostInterface(HostInterface.KEYBOARD_ONLY));
        assertThrows(
                IllegalArgumentException.class,
                () -> reader.setting("host-interface").set("KEYBOARD_ONLY"));
        wire.expect("E0 00 00 93 00", e1("01")).expect("E0 00 00 93 01 00", e1("00"));
        keyboard.becomeKeyboardOnly();
    }

    @Test
    void usbSerial() throws Exception {
        wire.expect("E0 00 00 F0 02 00 01", "E1 00 00 00 03 01 90 00")
                .expect("E0 00 00 F0 02 00 00", "E1 00 00 00 03 00 90 00")
                .expect("E0 00 00 F0 02 00 00", "E1 00 00 00 03 00 63 00");
        reader.setUsbSerialVisible(true);
        reader.setUsbSerialVisible(false);
        assertThrows(StatusWordException.class, () -> reader.setUsbSerialVisible(false));
    }

    @Test
    void buzzer_countsHundredthsOfASecond() throws Exception {
        wire.expect("E0 00 00 28 01 FF", e1("FF")).expect("E0 00 00 28 01 00", e1("00"));
        wire.expect("E0 00 00 28 03 0A 14 C8", e1("0A 14 C8"));
        reader.beep(Duration.ofMillis(2550));
        reader.stopBeeping();
        reader.beep(Duration.ofMillis(100), Duration.ofMillis(200), 200);
        assertTrue(wire.allowedTime().compareTo(Duration.ofSeconds(60)) > 0, "the beeps last a minute");
    }

    @Test
    void leds_haveBlueFirst_andALongerReplyIsTaken() throws Exception {
        wire.expect("E0 00 00 29 01 02", e1("02"))
                .expect("E0 00 00 29 00", e1("01"))
                .expect("E0 00 00 29 00", e1("03 00 00"));
        reader.setLitLeds(Led.GREEN);
        assertEquals(Set.of(Led.BLUE), reader.litLeds());
        assertEquals(Set.of(Led.BLUE, Led.GREEN), reader.litLeds());
    }

    @Test
    void valuesOutOfRange_areRefusedUnsent() {
        Duration tick = Duration.ofMillis(10);
        assertMessage(IllegalArgumentException.class, "2.55 s", () -> reader.beep(Duration.ofSeconds(3)));
        assertMessage(IllegalArgumentException.class, "2.55 s", () -> reader.beep(tick, Duration.ofSeconds(3), 1));
        assertMessage(IllegalArgumentException.class, "0.01 s", () -> reader.beep(tick, Duration.ZERO, 1));
        assertMessage(IllegalArgumentException.class, "255", () -> reader.beep(tick, tick, 256));
        assertMessage(IllegalArgumentException.class, "2.5 s", () -> reader.setPollingInterval(tick));
        assertMessage(IllegalArgumentException.class, "255", () -> new Keystroke(256));
        assertMessage(
                IllegalArgumentException.class,
                "enter",
                () -> reader.setting("keyboard-end").set("0x100"));
        assertMessage(NotSupportedException.class, "blue", () -> reader.setLitLeds(Led.RED));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "E1",
                "E100000002",
                "E10000000130",
                "E1000000033000",
                "9000",
                "E1000000020F00",
                "E1000000020007"
            })
    void malformedReply_isTypedAndCarriesItsBytes(String reply) {
        wire.expect("E0 00 00 90 00", reply);
        String carried = assertThrows(MalformedDataException.class, keyboard::format)
                .data()
                .toString();
        assertTrue(reply.endsWith(carried) && carried.isEmpty() == reply.isEmpty(), carried);
    }

    @Test
    void settingThatTheReaderDoesNotKeep_isAnError() {
        wire.expect("E0 00 00 92 00", e1("00")).expect("E0 00 00 92 01 03", e1("00"));
        wire.expect("E0 00 01 20 00", e1("07 05")).expect("E0 00 01 20 02 10 00", e1("00 00"));
        assertMessage(ReaderException.class, "kept 00", () -> keyboard.setLayout(Keyboard.Layout.LITHUANIAN));
        assertMessage(ReaderException.class, "kept 00", () -> reader.setPolledTechnologies(Set.of(Technology.TOPAZ)));
    }

    private void firmware(String version) {
        wire.expect("E0 00 00 18 00", e1(ascii("ACR1552 R FW " + version)));
    }

    static void assertMessage(Class<? extends Exception> type, String part, Executable call) {
        String message = assertThrows(type, call).getMessage();
        assertTrue(message.contains(part), message);
    }
}
