package org.ccid4j.smartcardio;

import static org.ccid4j.smartcardio.Rig.LONG;
import static org.ccid4j.smartcardio.Rig.asleepIn;
import static org.ccid4j.smartcardio.Rig.assertFails;
import static org.ccid4j.smartcardio.Rig.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import javax.smartcardio.Card;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals.State;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.smartcardio.Rig.Waiter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WaitingTest {
    private static final String GET_UID = "FFCA000000";

    private final SimulatedReader nfc = SimulatedReader.acr122u();
    private final SimulatedCard tag = SimulatedCard.of("classic1k");

    @Test
    void waitForChange_blocksOnAnIdleReader_andWakesOnInsertionAndRemoval() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            assertFalse(rig.terminals.waitForChange(20));

            Waiter<Boolean> insertion = asleepIn(() -> rig.terminals.waitForChange(0));
            assertEquals(1, rig.terminals.list().size(), "listing does not wait for the waiter");
            nfc.tap(tag);
            assertTrue(insertion.result());
            assertEquals(List.of(rig.terminal()), rig.terminals.list(State.CARD_INSERTION));
            assertEquals(List.of(), rig.terminals.list(State.CARD_REMOVAL));
            assertFalse(rig.terminals.waitForChange(20), "a card that stays is no change");

            Waiter<Boolean> removal = asleepIn(() -> rig.terminals.waitForChange(0));
            nfc.lift();
            assertTrue(removal.result());
            assertEquals(List.of(), rig.terminals.list(State.CARD_INSERTION));
            assertEquals(List.of(rig.terminal()), rig.terminals.list(State.CARD_REMOVAL));
            assertFalse(rig.terminals.waitForChange(20));
        }
    }

    @Test
    void waitForChange_ignoresConnectingAndResetting() throws Exception {
        nfc.tap(tag);
        try (Rig rig = new Rig(nfc)) {
            assertFalse(rig.terminals.waitForChange(1));
            rig.terminal().connect("*").disconnect(true);
            assertFalse(rig.terminals.waitForChange(20));
        }
    }

    /** The waits outlast two rounds of polling, were there any. The SAM sockets have no interrupt endpoint. */
    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void waiting_sendsNothing(String model) throws Exception {
        SimulatedReader reader = SimulatedReader.of(model);
        try (Rig rig = new Rig(reader)) {
            assertFalse(rig.terminals.waitForChange(20));
            reader.clearLog();
            Waiter<Boolean> change = asleepIn(() -> rig.terminals.waitForChange(220));
            assertFalse(rig.terminal().waitForCardPresent(220));
            assertFalse(change.result());
            assertFalse(rig.terminal().isCardPresent());
            assertEquals(List.of(), reader.commands());
        }
    }

    /** The descriptors of the other two models ask for a SetParameters as well. */
    @ParameterizedTest
    @CsvSource({"acr122u,false,3", "acr122u,true,3", "acr1222l,true,4", "acr1552u,true,4"})
    void tapToGetUid_takesThreeCommandsOnTheAcr122u(String model, boolean anyChange, int limit) throws Exception {
        SimulatedReader reader = SimulatedReader.of(model);
        try (Rig rig = new Rig(reader)) {
            CardTerminal terminal = rig.terminal();
            for (int tap = 0; tap < 5; tap++) {
                rig.terminals.waitForChange(1);
                Waiter<String> uid = asleepIn(() -> {
                    assertTrue(anyChange ? rig.terminals.waitForChange(LONG) : terminal.waitForCardPresent(LONG));
                    assertTrue(terminal.isCardPresent());
                    return send(terminal.connect("*"), GET_UID);
                });
                reader.clearLog();
                reader.tap(tag);
                assertEquals(tag.uid() + "9000", uid.result());
                assertTrue(
                        reader.commandCount() <= limit, () -> reader.commands().toString());
                reader.lift();
                assertTrue(terminal.waitForCardAbsent(LONG));
            }
        }
    }

    @Test
    void waitForCardAbsent_noticesASwap() throws Exception {
        nfc.tap(tag);
        try (Rig rig = new Rig(nfc)) {
            Card first = rig.terminal().connect("*");
            Waiter<Boolean> absence = asleepIn(() -> rig.terminal().waitForCardAbsent(0));
            nfc.tap(SimulatedCard.of("ntag215"));
            assertTrue(absence.result());
            assertFails("SCARD_W_REMOVED_CARD", () -> send(first, GET_UID));
        }
    }

    @Test
    void waitForChange_wakesWhenAReaderComesOrGoes() throws Exception {
        SimulatedReader second = SimulatedReader.of("acr122u:classic1k");
        try (Rig rig = new Rig(nfc)) {
            Waiter<Boolean> plugging = asleepIn(() -> rig.terminals.waitForChange(0));
            rig.bus.plug(second);
            assertTrue(plugging.result());
            assertEquals(List.of(rig.terminals.list().get(1)), rig.terminals.list(State.CARD_INSERTION));

            for (SimulatedReader leaving : List.of(second, nfc)) {
                Waiter<Boolean> unplugging = asleepIn(() -> rig.terminals.waitForChange(0));
                rig.bus.unplug(leaving);
                assertTrue(unplugging.result());
            }
            assertEquals(List.of(), rig.terminals.list());
            assertThrows(IllegalStateException.class, () -> rig.terminals.waitForChange(1));
        }
    }

    @Test
    void busyReader_hidesNoOther_andJoinsOnceItIsFree() throws Exception {
        SimulatedReader busy = SimulatedReader.of("acr122u:classic1k");
        try (Rig rig = new Rig(busy, nfc);
                Readers otherProgram = Readers.of(rig.bus)) {
            Reader taken = otherProgram.open("1-1");
            CardTerminal first = rig.terminal();
            assertFails("SCARD_E_SHARING_VIOLATION", first::isCardPresent);
            assertFails("SCARD_E_SHARING_VIOLATION", () -> first.connect("*"));
            assertEquals(List.of(), rig.terminals.list(State.CARD_PRESENT));
            assertEquals(List.of(rig.terminals.list().get(1)), rig.terminals.list(State.CARD_ABSENT));
            assertFalse(rig.terminals.waitForChange(1));

            taken.close();
            assertTrue(rig.terminals.waitForChange(LONG));
            assertEquals(List.of(first), rig.terminals.list(State.CARD_INSERTION));
        }
    }

    @Test
    void onlyReaderBusy_failsTheWait() throws Exception {
        try (Rig rig = new Rig(nfc);
                Readers otherProgram = Readers.of(rig.bus)) {
            otherProgram.open();
            assertFails("SCARD_E_SHARING_VIOLATION", () -> rig.terminals.waitForChange(0));
        }
    }

    @Test
    void interrupt_endsAWaitWithNoLimit_butNoOther() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            Waiter<Boolean> unlimited = asleepIn(() -> rig.terminal().waitForCardPresent(0));
            Waiter<Boolean> timed = asleepIn(() -> rig.terminal().waitForCardPresent(LONG) && Thread.interrupted());
            timed.thread().interrupt();
            unlimited.thread().interrupt();
            assertFails("SCARD_E_CANCELLED", unlimited::result);
            nfc.tap(tag);
            assertTrue(timed.result());
        }
    }

    @Test
    void closingTheReaders_endsTheWaits() throws Exception {
        Rig rig = new Rig(nfc);
        CardTerminal terminal = rig.terminal();
        Waiter<Boolean> change = asleepIn(() -> rig.terminals.waitForChange(0));
        Waiter<Boolean> card = asleepIn(() -> terminal.waitForCardPresent(0));
        rig.close();
        assertFails("SCARD_E_READER_UNAVAILABLE", change::result);
        assertFails("SCARD_E_READER_UNAVAILABLE", card::result);
    }
}
