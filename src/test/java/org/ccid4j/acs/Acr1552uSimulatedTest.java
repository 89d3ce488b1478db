package org.ccid4j.acs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardResetException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.TransparentSession.Layer;
import org.ccid4j.acs.TransparentSession.Standard;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ACR1552U against the simulator, which keeps state and refuses what is malformed. */
class Acr1552uSimulatedTest {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final CommandApdu READ_PAGE_4 = CommandApdu.hex("FF B0 00 04 04");

    private final SimulatedReader simulated = SimulatedReader.of("acr1552u:ntag215");
    private final Readers readers = Readers.of(Simulator.of(simulated));

    @AfterEach
    void close() {
        readers.close();
    }

    @ParameterizedTest
    @CsvSource({"2303, 1.03.05, true", "2307, 2.03.05, true", "2308, 1.03.05, false", "2401, 1.03.05, true"})
    void everyUsbId_isRecognised(String productId, String version, boolean hasSam) throws Exception {
        SimulatedReader variant = SimulatedReader.acr1552u(Integer.parseInt(productId, 16), "ACR1552 R FW " + version);
        try (Readers own = Readers.of(Simulator.of(variant))) {
            Acr1552u reader = assertInstanceOf(Acr1552u.class, NfcReader.open(own.select()));
            reader.beep(Duration.ofMillis(30));
            assertEquals(List.of(Duration.ofMillis(30)), variant.beeps());
            assertEquals(Radio.Power.AUTOMATIC, reader.radio().power());
            if (hasSam) {
                assertEquals("sam1", reader.sam().card().slot().info().label());
            } else {
                assertThrows(NotSupportedException.class, reader::sam);
            }
        }
    }

    @Test
    void everyChoiceOfEverySetting_isTakenAndReadBack() throws Exception {
        Acr1552u reader = open();
        Set<String> apart = Set.of("keyboard-only", "0x00..0xFE", "reversed-iso14443-and-felica", "reversed-iso15693");
        int checked = 0;
        for (Setting setting : reader.settings()) {
            for (String choice : setting.choices()) {
                if (!apart.contains(choice) && !setting.name().equals("rf-power")) {
                    setting.set(choice);
                    assertEquals(choice, setting.value().orElse(choice), setting.name());
                    checked++;
                }
            }
        }
        assertTrue(checked > 90, "only " + checked);
        reader.setting("keyboard-start").set("0x4");
        assertEquals(Optional.of("0x04"), reader.setting("keyboard-start").value());
        assertEquals(Optional.of("period"), reader.setting("keyboard-end").value());
    }

    @Test
    void readingEverySetting_writesNothing_andLeavesTheCardAlone() throws Exception {
        Acr1552u reader = open();
        Card card = reader.slot().awaitCard(PATIENCE);
        simulated.clearLog();
        for (Setting setting : reader.settings()) {
            Optional<String> value = setting.value();
            assertFalse(value.isPresent() && setting.set(value.get()), setting.name());
        }
        assertTrue(
                simulated.commands().stream().allMatch(command -> command.data().length() <= 5));
        assertTrue(card.transmit(READ_PAGE_4).isSuccess());
    }

    @Test
    void activationData_ofATypeATag() throws Exception {
        Bytes data = open().awaitTag(PATIENCE).activationData().orElseThrow();
        assertEquals(Bytes.hex("4400" + simulated.card().orElseThrow().uid() + "00"), data);
        assertTrue(simulated.commands().stream().anyMatch(sent -> sent.data().equals(Bytes.hex("FF CA 00 02 00"))));
    }

    @Test
    void rfPower_survivesTheRestartThatItCauses() throws Exception {
        try (Acr1552u reader = open()) {
            assertFalse(reader.radio().setPower(Radio.Power.PERCENT_60));
        }
        assertEquals(Radio.Power.PERCENT_60, open().radio().power());
    }

    @Test
    void afterASession_theOldCardRefuses_andTheNextReads() throws Exception {
        Acr1552u reader = open();
        Card before = reader.slot().awaitCard(PATIENCE);
        try (TransparentSession session = reader.openSession()) {
            assertThrows(IllegalStateException.class, reader::openSession);
            session.resetField(Duration.ofMillis(5));
            session.switchProtocol(Standard.ISO_14443_A, Layer.PART_3);
            assertEquals(Bytes.hex("00 04 04 02 01 00 11 03"), session.transceive(Bytes.of(0x60)));
        }
        assertThrows(CardResetException.class, () -> before.transmit(READ_PAGE_4));
        assertTrue(reader.slot().connect().transmit(READ_PAGE_4).isSuccess());
    }

    @Test
    void iso15693Write_needsTheTimerThatASessionSends() throws Exception {
        SimulatedCard tag = SimulatedCard.of("icode-slix");
        simulated.tap(tag);
        try (TransparentSession session = open().openSession()) {
            session.switchProtocol(Standard.ISO_15693, Layer.PART_3);
            assertEquals(Bytes.of(0), session.transceive(Bytes.hex("02 21 05 11 12 13 14")));
            assertEquals(Bytes.hex("11121314"), tag.block(5));

            session.setFwti(0);
            StatusWordException late = assertThrows(
                    StatusWordException.class, () -> session.transceive(Bytes.hex("02 21 06 11 12 13 14")));
            assertEquals(TransparentSession.NO_ANSWER, late.statusWord());
        }
    }

    @Test
    void session_endsWithItsReader() throws Exception {
        try (Acr1552u reader = open()) {
            reader.openSession();
        }
        assertSessionEnded();
    }

    @Test
    void session_endsOnAnInterruptedThread() throws Exception {
        TransparentSession session = open().openSession();
        Thread.currentThread().interrupt();
        session.close();
        assertTrue(Thread.interrupted());
        assertSessionEnded();
    }

    @Test
    void session_endsWhenItsCardIsNoLongerValid() throws Exception {
        Card card = open().slot().awaitCard(PATIENCE);
        try (TransparentSession session = TransparentSession.start(card)) {
            card.powerOff();
            assertThrows(CardResetException.class, () -> session.transceive(Bytes.of(0x60)));
        }
        assertSessionEnded();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void sessionThatAnotherProgramLeftOpen_doesNotHideTheNextCard(boolean cardWasThere) throws Exception {
        if (!cardWasThere) {
            simulated.lift();
        }
        try (Reader killed = readers.open()) {
            killed.slot().escape(Bytes.hex("FF C2 00 00 02 81 00"));
        }
        simulated.lift();
        Slot slot = open().slot();
        assertThrows(NoCardException.class, () -> slot.awaitCard(Duration.ZERO));
        SimulatedCard next = SimulatedCard.of("classic1k");
        simulated.tap(next);
        assertEquals(next.uid(), slot.awaitCard(PATIENCE).uid());
        assertSessionEnded();
    }

    @Test
    void ownSession_isNotTakenForAnAbandonedOne() throws Exception {
        simulated.lift();
        Acr1552u reader = open();
        TransparentSession session = reader.openSession();
        assertFalse(reader.slot().isCardPresent());
        session.close();
        assertSessionEnded();
    }

    private void assertSessionEnded() {
        List<Bytes> sent = simulated.commands().stream()
                .map(HostCommand::data)
                .filter(data -> data.startsWith(Bytes.hex("FF C2")))
                .toList();
        assertEquals(List.of(Bytes.hex("FF C2 00 00 02 81 00"), Bytes.hex("FF C2 00 00 02 82 00")), sent);
    }

    private Acr1552u open() throws ReaderException {
        return Acr1552u.open(readers.select());
    }
}
