package org.ccid4j.acs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedLed;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the models share, against the simulator. */
class AcsReaderTest {
    private static final Duration SHORT = Duration.ofMillis(100);
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final int POWER_ON = 0x62;
    private static final int POWER_OFF = 0x63;

    @ParameterizedTest
    @CsvSource({
        "acr122u, Acr122u",
        "acr122u-v1, Acr122u",
        "acr1222l, Acr1222l",
        "acr1552u, Acr1552u",
        "extended-apdu, NfcReader"
    })
    void open_picksTheClassOfTheModel(String model, String type) throws Exception {
        try (Readers readers = Readers.of(Simulator.of(model));
                NfcReader reader = NfcReader.open(readers.select())) {
            assertEquals(type, reader.getClass().getSimpleName());
        }
    }

    @Test
    void open_ofAnotherModel_isRefusedWithoutTouchingIt() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr122u();
        try (Readers readers = Readers.of(Simulator.of(simulated))) {
            String message = assertThrows(NotSupportedException.class, () -> Acr1222l.open(readers.select()))
                    .getMessage();
            assertTrue(message.contains("needs an ACR1222L") && message.contains("ACR122U"), message);
            assertEquals(0, simulated.commandCount());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void contactReader_withTheIdOfFirmware1_isNoAcr122u_andIsGivenBack(boolean withCard) throws Exception {
        Bytes descriptor = Bytes.hex("3621 0001 00 07 03000000 A00F0000 A00F0000 00 002A0000 90D00300 00"
                + " F7000000 00000000 00000000 30000100 0F010000 0000 0000 00 01");
        SimulatedReader acr38 = SimulatedReader.generic(0x072F, 0x90CC, descriptor);
        if (withCard) {
            acr38.insert(0, SimulatedContactCard.acos3());
        }
        try (Readers readers = Readers.of(Simulator.of(acr38))) {
            assertThrows(NotSupportedException.class, () -> AcsReader.open(readers.select()));
            assertEquals(NfcReader.class, NfcReader.open(readers.select()).getClass());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr122u-v1", "acr1222l", "acr1552u"})
    void oneProgram_blinksAndBeepsOnAnyModel_withNoCard(String model) throws Exception {
        SimulatedReader simulated = SimulatedReader.of(model);
        try (Readers readers = Readers.of(Simulator.of(simulated));
                AcsReader reader = AcsReader.open(readers.select())) {
            reader.setLitLeds(Led.GREEN);
            reader.beep(SHORT);
            assertEquals(Set.of(SimulatedLed.GREEN), simulated.leds());
            assertEquals(List.of(SHORT), simulated.beeps());
            assertTrue(reader.firmwareVersion().startsWith("ACR1"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void readerCommands_leaveTheCardAlone(String model) throws Exception {
        SimulatedReader simulated = SimulatedReader.of(model + ":classic1k");
        try (Readers readers = Readers.of(Simulator.of(simulated));
                AcsReader reader = AcsReader.open(readers.select())) {
            Card card = reader.slot().awaitCard(PATIENCE);
            Bytes uid = card.uid();
            simulated.clearLog();
            reader.setLitLeds(Led.GREEN);
            reader.setBeepOnTap(false);
            reader.setPollingInterval(Duration.ofMillis(500));
            for (Setting setting : reader.settings()) {
                setting.value();
            }
            assertEquals(uid, card.uid());
            assertTrue(simulated.commands().stream()
                    .noneMatch(sent -> sent.type() == POWER_ON || sent.type() == POWER_OFF));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void polling_isSetTheSameWayOnAnyModel(String model) throws Exception {
        try (Readers readers = Readers.of(Simulator.of(model));
                AcsReader reader = AcsReader.open(readers.select())) {
            Set<Technology> some = Set.of(Technology.TYPE_B, Technology.FELICA);
            reader.setPolledTechnologies(some);
            reader.setPollingInterval(Duration.ofMillis(500));
            reader.setPolling(false);
            assertEquals(some, reader.polledTechnologies());
            assertEquals(Duration.ofMillis(500), reader.pollingInterval());
            assertFalse(reader.isPolling());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l"})
    void everyChoiceOfEverySetting_isKept_andNotWrittenTwice(String model) throws Exception {
        try (Readers readers = Readers.of(Simulator.of(model));
                AcsReader reader = AcsReader.open(readers.select())) {
            for (Setting setting : reader.settings()) {
                for (String choice : setting.choices()) {
                    String value = choice.split("\\.\\.")[0];
                    setting.set(value);
                    assertEquals(value, setting.value().orElse(value), setting.name());
                    assertEquals(
                            setting.value().isEmpty(), setting.set(value.toUpperCase(Locale.ROOT)), setting.name());
                }
            }
        }
    }

    @Test
    void pollingLeftOffByAnotherProgram_doesNotStopATap() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr122u();
        try (Readers readers = Readers.of(Simulator.of(simulated))) {
            try (Acr122u libnfc = Acr122u.open(readers.select())) {
                libnfc.setPiccOptions(Set.of());
            }
            SimulatedCard card = SimulatedCard.of("classic1k");
            simulated.tap(card);
            try (Acr122u reader = Acr122u.open(readers.select())) {
                assertEquals(card.uid(), reader.slot().awaitCard(PATIENCE).uid());
            }
        }
    }

    @Test
    void firmware1_reachesItsChip_andRefusesPollingSettings() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr122u("ACR122U102");
        try (Readers readers = Readers.of(Simulator.of(simulated));
                Acr122u reader = Acr122u.open(readers.select())) {
            assertEquals(Bytes.hex("D50332010407"), reader.pn532().transmit(Bytes.hex("D402")));
            simulated.clearLog();
            String message = assertThrows(NotSupportedException.class, reader::piccOptions)
                    .getMessage();
            assertTrue(message.contains("needs firmware 200") && message.contains("ACR122U102"), message);
            assertEquals(0, simulated.commandCount());
        }
    }

    @Test
    void acr1222l_withNoUsbSerial_isRecognised_andShowsText() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr1222l();
        try (Readers readers = Readers.of(Simulator.of(simulated))) {
            ReaderInfo info = readers.select("072F:2206");
            assertEquals(Optional.empty(), info.usb().serial());
            assertInstanceOf(Acr1222l.class, NfcReader.open(info)).lcd().show("Café 5€", "欢迎 Ada");
            assertEquals(
                    List.of("Café 5€", "欢迎 Ada"),
                    simulated.screen().orElseThrow().lines());
        }
    }

    @Test
    void display_endsUpWithEachPicture() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr1222l();
        Random random = new Random(32);
        try (Readers readers = Readers.of(Simulator.of(simulated));
                Acr1222l reader = Acr1222l.open(readers.select())) {
            for (int i = 0; i < 30; i++) {
                int rows = random.nextInt();
                LcdImage image = LcdImage.of((x, y) -> (rows >> y & 1) != 0 && x > y);
                if (i % 7 == 0) {
                    reader.lcd().write(1, 2, "text");
                }
                reader.lcd().draw(image);
                assertEquals(image.bytes(), simulated.screen().orElseThrow().pixels());
            }
        }
    }

    @Test
    void chip_reachesTheTag_byEitherFormOfDirectTransmit() throws Exception {
        SimulatedReader simulated = SimulatedReader.of("acr1222l:ntag215");
        try (Readers readers = Readers.of(Simulator.of(simulated));
                Acr1222l reader = Acr1222l.open(readers.select())) {
            Bytes uid = reader.slot().awaitCard(PATIENCE).uid();
            for (Pn532 chip : List.of(reader.pn532(), reader.compatiblePn532())) {
                assertEquals(1, chip.status().targets().size());
                assertEquals(
                        uid.slice(0, 3), chip.dataExchange(Bytes.hex("3000")).slice(0, 3));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void readerCommands_keepAnAuthentication(String model) throws Exception {
        SimulatedReader simulated = SimulatedReader.of(model + ":classic1k");
        try (Readers readers = Readers.of(Simulator.of(simulated));
                AcsReader reader = AcsReader.open(readers.select())) {
            Card card = reader.slot().awaitCard(PATIENCE);
            card.transmit(Bytes.hex("FF 82 00 00 06 FF FF FF FF FF FF"));
            card.transmit(Bytes.hex("FF 86 00 00 05 01 00 04 60 00"));
            reader.setLitLeds(Led.GREEN);
            reader.beep(SHORT);
            if (reader instanceof Acr1222l withDisplay) {
                withDisplay.lcd().show("Reading");
            }
            assertTrue(card.transmit(CommandApdu.hex("FF B0 00 04 10")).isSuccess());
        }
    }

    /** The contactless ATRs that the manuals of the ACR122U and ACR1222L print. */
    @ParameterizedTest
    @CsvSource({
        "3B8F8001804F0CA000000306030001000000006A, MIFARE Classic 1K, 804F0CA00000030603000100000000",
        "3B8F8001804F0CA00000030603F011000000008A, FeliCa 212K, 804F0CA00000030603F01100000000",
        "3B8F8001804F0CA00000030603F004000000009F, Topaz, 804F0CA00000030603F00400000000",
        "3B8180018080, ISO 14443-4 card, 80",
        "3B86800106757781028000, ISO 14443-4 card, 067577810280",
        "3B8880011253544E3381C30023, ISO 14443-4 card, 1253544E3381C300",
        "3B88800100000000338181003A, ISO 14443-4 card, 0000000033818100",
        "3B8C800150572634D91C2D9411F7718576, ISO 14443-4 card, 50572634D91C2D9411F77185",
        "3B8C800150122345561253544E3381C355, ISO 14443-4 card, 50122345561253544E3381C3"
    })
    void atrOfTheManuals_namesItsCard(String hex, String name, String historical) throws Exception {
        Atr atr = Atr.parse(Bytes.hex(hex));
        assertEquals(Optional.of(name), atr.cardName());
        assertEquals(Bytes.hex(historical), atr.historicalBytes());
    }

    @Test
    void threeSams_workWhileATagIsInTheField() throws Exception {
        SimulatedReader simulated = SimulatedReader.of("acr1222l:classic1k");
        simulated.insert(2, SimulatedContactCard.acos3());
        simulated.insert(3, SimulatedContactCard.acos3());
        try (Readers readers = Readers.of(Simulator.of(simulated));
                Acr1222l reader = Acr1222l.open(readers.select())) {
            Card tag = reader.slot().awaitCard(PATIENCE);
            for (int number = 1; number <= 3; number++) {
                Acos3 sam = Acos3.of(reader.sam(number).connect());
                sam.submitIssuerCode(Bytes.of("ACOSTEST".getBytes(UTF_8)));
                sam.resetPersonalisation(1);
                sam.defineFile(0, 0x5550 + number, 16, 1);
                sam.selectFile(0x5550 + number);
                sam.writeRecord(0, number, tag.uid());
                assertEquals(tag.uid(), sam.readRecord(0, number, tag.uid().length()));
            }
        }
    }
}
