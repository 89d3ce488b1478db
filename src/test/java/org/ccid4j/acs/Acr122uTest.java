package org.ccid4j.acs;

import static org.ccid4j.acs.Transcript.XFR_BLOCK;
import static org.ccid4j.acs.Transcript.ascii;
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
import org.ccid4j.iso7816.StatusWordException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bytes are those of the ACR122U's manual, version 2.04, unless a test names a log. */
class Acr122uTest {
    private static final Duration HALF_SECOND = Duration.ofMillis(500);

    private Transcript wire;
    private Acr122u reader;

    @BeforeEach
    void open() throws Exception {
        wire = new Transcript("acr122u:iso14443a");
        reader = Acr122u.of(wire.reader());
    }

    @AfterEach
    void close() {
        wire.close();
    }

    @Test
    void firmwareVersion_hasNoStatusWord_andIsAskedOnce() throws Exception {
        wire.expect("FF 00 48 00 00", "41 43 52 31 32 32 55 32 30 31");
        assertEquals("ACR122U201", reader.firmwareVersion());
        assertEquals("ACR122U201", reader.firmwareVersion());
    }

    @Test
    void serialNumber_isRefusedWhenTheDescriptorsHaveNone() throws Exception {
        assertFalse(reader.supports(Capability.SERIAL_NUMBER));
        assertThrows(NotSupportedException.class, reader::serialNumber);
    }

    @Test
    void steadyLeds_areExamplesOneToThree() throws Exception {
        wire.expect("FF 00 40 00 04 00 00 00 00", "90 00")
                .expect("FF 00 40 0F 04 00 00 00 00", "90 03")
                .expect("FF 00 40 04 04 00 00 00 00", "90 02")
                .expect("FF 00 40 0C 04 00 00 00 00", "90 00");
        assertEquals(Set.of(), reader.litLeds());
        reader.setLitLeds(Led.RED, Led.GREEN);
        assertEquals(Set.of(Led.GREEN), reader.setLed(Led.RED, false));
        reader.setLitLeds();
    }

    @Test
    void greenAlone_isWhatNfcpySends() throws Exception {
        wire.expect("FF 00 40 0E 04 00 00 00 00", "90 02");
        reader.setLitLeds(Led.GREEN);
    }

    @Test
    void patterns_areExamplesFourToSeven() throws Exception {
        wire.expect("FF 00 40 50 04 14 00 01 01", "90 02")
                .expect("FF 00 40 50 04 05 05 03 01", "90 02")
                .expect("FF 00 40 F0 04 05 05 03 03", "90 00")
                .expect("FF 00 40 D0 04 05 05 03 01", "90 00");
        LedPattern pulse = LedPattern.of(Duration.ofSeconds(2), Duration.ZERO);
        LedPattern red = LedPattern.of(HALF_SECOND, HALF_SECOND)
                .repeated(3)
                .withFirstLit(Led.RED)
                .withBuzzerInFirst();
        assertEquals(Set.of(Led.GREEN), reader.play(pulse.withFirstLit(Led.RED).withBuzzerInFirst()));
        assertEquals(Set.of(Led.GREEN), reader.play(red));
        assertEquals(Set.of(), reader.play(red.withFirstLit(Led.GREEN).withBuzzerInSecond()));
        assertEquals(Set.of(), reader.play(red.withSecondLit(Led.GREEN)));
    }

    @Test
    void pattern_addsItsLengthToTheTimeout() throws Exception {
        reader.reader().setTimeout(Duration.ofSeconds(30));
        wire.expect("FF 00 40 00 04 FF FF 0A 00", "90 00");
        Duration longest = Duration.ofMillis(25_500);
        reader.play(LedPattern.of(longest, longest).repeated(10));
        assertTrue(wire.allowedTime().compareTo(Duration.ofSeconds(510)) > 0, wire.allowedTime()::toString);
    }

    @ParameterizedTest
    @CsvSource({"1, 01", "100, 01", "101, 02", "25500, FF"})
    void beep_isRoundedUpToTenthsOfASecond(int milliseconds, String t1) throws Exception {
        wire.expect("FF 00 40 00 04" + t1 + "00 01 01", "90 00");
        reader.beep(Duration.ofMillis(milliseconds));
    }

    /** Firmware 215 was logged giving the byte alone. */
    @ParameterizedTest
    @ValueSource(strings = {"90 7F", "7F"})
    void piccOptions_comeBehind90OrAlone(String reply) throws Exception {
        Set<PiccOption> notPolling = EnumSet.complementOf(EnumSet.of(PiccOption.AUTO_POLLING));
        wire.expect("FF 00 51 7F 00", reply).expect("FF 00 50 00 00", reply);
        reader.setPiccOptions(notPolling);
        assertEquals(notPolling, reader.piccOptions());
    }

    @ParameterizedTest
    @CsvSource({
        "TYPE_A, 01",
        "TYPE_B, 02",
        "TOPAZ, 04",
        "FELICA_212, 08",
        "FELICA_424, 10",
        "FAST_POLLING, 20",
        "AUTO_ATS, 40",
        "AUTO_POLLING, 80"
    })
    void piccOption_hasItsBit(PiccOption option, String bit) throws Exception {
        wire.expect("FF 00 51" + bit + "00", "90" + bit);
        reader.setPiccOptions(Set.of(option));
    }

    @Test
    void pollingSettings_changeOnlyTheirBits_andOnlyIfTheyDiffer() throws Exception {
        wire.expect("FF 00 50 00 00", "90 FF").expect("FF 00 51 F9 00", "90 F9");
        reader.setPolledTechnologies(Set.of(Technology.TYPE_A, Technology.FELICA));
        wire.expect("FF 00 50 00 00", "90 F9").expect("FF 00 51 D9 00", "90 D9");
        reader.setPollingInterval(HALF_SECOND);
        wire.expect("FF 00 50 00 00", "90 D9");
        reader.setPolling(true);
    }

    @Test
    void parameterThatIsNotKept_isAnError() {
        wire.expect("FF 00 51 80 00", "90 FF");
        ReaderException e =
                assertThrows(ReaderException.class, () -> reader.setPiccOptions(Set.of(PiccOption.AUTO_POLLING)));
        assertTrue(e.getMessage().endsWith("it was sent 80, and kept FF"), e::getMessage);
    }

    @Test
    void chipTimeout_countsFiveSeconds() throws Exception {
        for (String value : List.of("00", "01", "02", "FE", "FF", "03", "FF")) {
            wire.expect("FF 00 41" + value + "00", "90 00");
        }
        reader.disableChipTimeout();
        reader.setChipTimeout(Duration.ofSeconds(5));
        reader.setChipTimeout(Duration.ofSeconds(6));
        reader.setChipTimeout(Duration.ofSeconds(1270));
        reader.setChipTimeoutUnlimited();
        reader.setting("chip-timeout").set("15");
        reader.setting("chip-timeout").set("unlimited");
    }

    @Test
    void beepOnTap() throws Exception {
        wire.expect("FF 00 52 00 00", "90 00").expect("FF 00 52 FF 00", "90 00");
        reader.setBeepOnTap(false);
        reader.setBeepOnTap(true);
    }

    @Test
    void antenna() throws Exception {
        wire.expect("FF 00 00 00 04 D4 32 01 00", "D5 33 90 00").expect("FF 00 00 00 04 D4 32 01 01", "D5 33 90 00");
        reader.pn532().setAntenna(false);
        reader.pn532().setAntenna(true);
    }

    @Test
    void directTransmit_isWhatLibnfcLogged() throws Exception {
        wire.expect("FF 00 00 00 02 D4 02", "D5 03 32 01 04 07 90 00");
        assertEquals(Bytes.hex("D50332010407"), reader.pn532().transmit(Bytes.hex("D402")));
    }

    @Test
    void dataExchange_readsTopazAndFelica() throws Exception {
        String felica = "10 06 01 01 06 01 CB 09 57 03 01 09 01 01 80 00";
        String block = "1D 07 01 01 06 01 CB 09 57 03 00 00 01 00 AA 55 AA 55 AA 55 AA 55 AA 55 AA 55 AA 55 AA";
        wire.expect("FF 00 00 00 05 D4 40 01 01 08", "D5 41 00 18 90 00")
                .expect("FF 00 00 00 13 D4 40 01" + felica, "D5 41 00" + block + "90 00");
        assertEquals(Bytes.hex("18"), reader.pn532().dataExchange(Bytes.hex("01 08")));
        assertEquals(Bytes.hex(block), reader.pn532().dataExchange(Bytes.hex(felica)));
    }

    @ParameterizedTest
    @CsvSource({
        "01, TIMEOUT",
        "02, CRC",
        "03, PARITY",
        "04, BIT_COUNT",
        "05, MIFARE_FRAMING",
        "06, BIT_COLLISION",
        "07, BUFFER_TOO_SMALL",
        "08, RF_BUFFER_OVERFLOW",
        "09, RF_BUFFER_OVERFLOW",
        "0A, NO_PEER_FIELD",
        "0B, RF_PROTOCOL",
        "0D, OVERHEATED",
        "0E, INTERNAL_BUFFER_OVERFLOW",
        "10, INVALID_PARAMETER",
        "12, DEP_COMMAND_UNSUPPORTED",
        "13, MALFORMED_FRAME",
        "14, AUTHENTICATION_FAILED",
        "23, WRONG_UID_CHECK_BYTE",
        "25, INVALID_DEP_STATE",
        "26, NOT_ALLOWED",
        "27, WRONG_CONTEXT",
        "29, RELEASED",
        "2A, CARD_SWAPPED",
        "2B, CARD_VANISHED",
        "2C, NFCID3_MISMATCH",
        "2D, OVER_CURRENT",
        "2E, NAD_MISSING",
        "3F, OTHER",
        "C1, TIMEOUT"
    })
    void chipError_underAGoodStatusWord_isNamed(String status, Pn532Error error) {
        wire.expect("FF 00 00 00 03 D4 42 60", "D5 43" + status + "90 00");
        Pn532Exception e =
                assertThrows(Pn532Exception.class, () -> reader.pn532().communicateThru(Bytes.of(0x60)));
        assertEquals(error, e.error());
    }

    @Test
    void chipStatus_withAndWithoutATag() throws Exception {
        wire.expect("FF 00 00 00 02 D4 04", "D5 05 00 00 00 80 90 00")
                .expect("FF 00 00 00 02 D4 04", "D5 05 01 01 01 01 01 02 10 80 90 00");
        assertEquals(
                new Pn532Status(Optional.empty(), false, List.of()),
                reader.pn532().status());
        Pn532Status.Target felica = new Pn532Status.Target(1, 212, 424, Pn532Status.Modulation.FELICA);
        assertEquals(
                new Pn532Status(Optional.of(Pn532Error.TIMEOUT), true, List.of(felica)),
                reader.pn532().status());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "90", "90 00", "D5 05 00 00 00 80", "D5 03 00 00 00 80 90 00", "D5 05 00 00 01 80 90 00"})
    void chipStatus_thatIsBroken_carriesItsBytes(String reply) {
        wire.expect("FF 00 00 00 02 D4 04", reply);
        Bytes carried = assertThrows(
                        MalformedDataException.class, () -> reader.pn532().status())
                .data();
        assertTrue(reply.replace(" ", "").startsWith(carried.toString()));
        assertEquals(reply.isEmpty(), carried.isEmpty());
    }

    @Test
    void refusal_carriesItsStatusWord() {
        wire.expect("FF 00 00 00 02 D4 FE", "63 7F")
                .expect("FF 00 48 00 00", "63 00")
                .expect("FF 00 50 00 00", "63 00");
        assertEquals(
                0x637F,
                assertThrows(StatusWordException.class, () -> reader.pn532().transmit(Bytes.hex("D4FE")))
                        .statusWord());
        assertEquals(
                0x6300,
                assertThrows(StatusWordException.class, reader::firmwareVersion).statusWord());
        assertEquals(
                0x6300,
                assertThrows(StatusWordException.class, reader::piccOptions).statusWord());
    }

    @Test
    void emptyReply_isNoSuccess() {
        wire.expect("FF 00 40 00 04 01 00 01 01", "").expect("FF 00 52 00 00", "");
        assertThrows(MalformedDataException.class, () -> reader.beep(Duration.ofMillis(100)));
        assertThrows(MalformedDataException.class, () -> reader.setBeepOnTap(false));
    }

    @Test
    void readerThatLacksEscape_getsTheCommandAsXfrBlock() throws Exception {
        wire.expectUnsupported("FF 00 48 00 00").expect(XFR_BLOCK, 0, "FF 00 48 00 00", ascii("ACR122U215"));
        assertEquals("ACR122U215", reader.firmwareVersion());
    }

    @Test
    void valuesOutOfRange_areRefusedWithTheLimit() {
        assertRefused("25.5 s", () -> reader.beep(Duration.ofMillis(25_501)));
        assertRefused("0.1 s", () -> reader.beep(Duration.ZERO));
        assertRefused("25.5 s", () -> reader.beep(Duration.ofSeconds(Long.MAX_VALUE)));
        assertRefused("1270 s", () -> reader.setChipTimeout(Duration.ofSeconds(1271)));
        assertRefused("255", () -> LedPattern.of(HALF_SECOND, HALF_SECOND).repeated(256));
        assertRefused(
                "green, red", () -> LedPattern.of(HALF_SECOND, HALF_SECOND).withFirstLit(Led.BLUE));
        assertRefused("0.5 s", () -> reader.setPollingInterval(Duration.ofSeconds(1)));
        assertRefused("255", () -> reader.pn532().transmit(Bytes.of(new byte[256])));
        assertRefused("D4", () -> reader.pn532().transmit(Bytes.hex("FFCA")));
        assertThrows(NotSupportedException.class, () -> reader.setLitLeds(Led.BLUE));
        assertThrows(NotSupportedException.class, () -> reader.setPolledTechnologies(Set.of(Technology.ISO15693)));
    }

    static void assertRefused(String limit, Executable call) {
        String message = assertThrows(IllegalArgumentException.class, call).getMessage();
        assertTrue(message.contains(limit), message);
    }
}
