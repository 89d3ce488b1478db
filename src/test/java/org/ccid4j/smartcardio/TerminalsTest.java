package org.ccid4j.smartcardio;

import static org.ccid4j.smartcardio.Rig.assertFails;
import static org.ccid4j.smartcardio.Rig.send;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import javax.smartcardio.Card;
import javax.smartcardio.CardException;
import javax.smartcardio.CardNotPresentException;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals.State;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TerminalsTest {
    private static final String GET_UID = "FFCA000000";

    private final SimulatedReader nfc = SimulatedReader.of("acr122u:classic1k");

    @Test
    void names_havePcscdsForm() throws Exception {
        try (Rig rig = new Rig(nfc, SimulatedReader.acr1552u(), SimulatedReader.acr1222l())) {
            String serial = rig.readers
                    .list()
                    .get(1)
                    .usb()
                    .serial()
                    .map(s -> " (" + s + ")")
                    .orElse("");
            assertEquals(
                    List.of(
                            "ACS ACR122U PICC Interface 00 00",
                            "ACS ACR1552 1S CL Reader [ACR1552 1S CL Reader PICC]" + serial + " 01 00",
                            "ACS ACR1552 1S CL Reader [ACR1552 1S CL Reader SAM]" + serial + " 02 00",
                            "ACS ACR1222 3S PICC Reader 03 00",
                            "ACS ACR1222 3S PICC Reader 03 01",
                            "ACS ACR1222 3S PICC Reader 03 02",
                            "ACS ACR1222 3S PICC Reader 03 03"),
                    rig.names());
        }
    }

    @Test
    void index_staysWithItsReader_andIsFreedByUnplugging() throws Exception {
        try (Rig rig = new Rig(nfc, SimulatedReader.acr122u())) {
            assertEquals(2, rig.names().size());
            rig.bus.unplug(nfc);
            assertEquals(List.of("ACS ACR122U PICC Interface 01 00"), rig.names());
            rig.bus.plug("1-9", SimulatedReader.of("tpdu"));
            assertTrue(rig.names().contains("ccid4j Simulated Contact Reader 00 00"));
        }
    }

    @Test
    void listingOpensNoReader_andConnectingOnlyItsOwn() throws Exception {
        SimulatedReader other = SimulatedReader.acr122u();
        try (Rig rig = new Rig(nfc, other);
                Readers otherProgram = Readers.of(rig.bus)) {
            CardTerminal terminal = rig.terminals.getTerminal("ACS ACR122U PICC Interface 00 00");
            assertEquals(0, nfc.commandCount());
            terminal.connect("*");
            assertEquals(0, other.commandCount());
            assertTrue(otherProgram.open("1-2").isOpen());
        }
    }

    @Test
    void samSockets_areTerminals() throws Exception {
        try (Rig rig = new Rig(SimulatedReader.acr1222l())) {
            List<CardTerminal> all = rig.terminals.list();
            assertEquals(List.of(all.get(1)), rig.terminals.list(State.CARD_PRESENT));
            assertEquals("5F9F97C69361B5AD9000", send(all.get(1).connect("T=0"), "8084000008"));
            assertThrows(CardNotPresentException.class, () -> all.get(2).connect("*"));
        }
    }

    @Test
    void terminal_outlastsReplugsThatNobodySaw() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            CardTerminal terminal = rig.terminal();
            for (int i = 0; i < 10; i++) {
                Card card = terminal.connect("*");
                assertEquals("A0D989789000", send(card, GET_UID));
                rig.bus.unplug(nfc);
                rig.bus.plug(nfc);
                if (i % 2 == 0) {
                    assertThrows(CardException.class, () -> send(card, GET_UID));
                }
            }
            assertSame(terminal, rig.terminal());
        }
    }

    @Test
    void lostReply_isATimeoutThatIsNotResent_andLeavesTheCardUsable() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            rig.readers.setTimeout(Duration.ofMillis(300));
            Card card = rig.terminal().connect("*");
            nfc.clearLog();
            nfc.inject(Fault.lostReply().at(1));
            assertTrue(assertFails("SCARD_E_TIMEOUT", () -> send(card, GET_UID)).contains("unknown"));
            assertEquals(1, nfc.commandCount());
            assertEquals("A0D989789000", send(card, GET_UID));
        }
    }

    @Test
    void cardThatLeavesDuringACommand_isRemoved() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            Card card = rig.terminal().connect("*");
            nfc.inject(Fault.cardRemoval().at(1));
            assertFails("SCARD_W_REMOVED_CARD", () -> send(card, GET_UID));
            assertThrows(IllegalStateException.class, card::getBasicChannel);
        }
    }

    @Test
    void disconnect_neverResetsTheNextCard() throws Exception {
        try (Rig rig = new Rig(nfc)) {
            Card card = rig.terminal().connect("*");
            nfc.tap(SimulatedCard.of("ntag215"));
            nfc.clearLog();
            card.disconnect(true);
            int getSlotStatus = 0x65;
            assertEquals(
                    List.of(),
                    nfc.commands().stream()
                            .filter(c -> c.type() != getSlotStatus)
                            .toList());
        }
    }

    @Test
    void directConnection_takesTheFirstCardThatComes_andNoOther() throws Exception {
        nfc.lift();
        try (Rig rig = new Rig(nfc)) {
            Card direct = rig.terminal().connect("direct");
            nfc.tap(SimulatedCard.of("classic1k"));
            assertTrue(rig.terminal().waitForCardPresent(Rig.LONG));
            assertEquals("A0D989789000", send(direct, GET_UID));
            nfc.tap(SimulatedCard.of("ntag215"));
            assertFails("SCARD_W_REMOVED_CARD", () -> send(direct, GET_UID));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"T=0", "T=1"})
    void cardWithBothProtocols_getsTheOneAskedFor(String protocol) throws Exception {
        SimulatedReader reader = SimulatedReader.of("tpdu");
        reader.insert(0, SimulatedContactCard.of(Bytes.hex("3B80 80 01 01"), new MirrorApplet()));
        try (Rig rig = new Rig(reader)) {
            Card card = rig.terminal().connect(protocol);
            assertEquals(protocol, card.getProtocol());
            assertEquals("0002030401AA9000", send(card, "0002030401AA"));
        }
    }

    /** Get Firmware Version of the ACR1552U, whole or without the prefix that acsccid adds for 2079. */
    @ParameterizedTest
    @CsvSource({
        "0x42000001,E000001800",
        "0x42000DAC,E000001800",
        "0x003136B0,E000001800",
        "0x4200081F,1800",
        "0x0031207C,1800"
    })
    void escapeCodes_reachTheReader(int code, String data) throws Exception {
        SimulatedReader reader = SimulatedReader.acr1552u();
        try (Rig rig = new Rig(reader)) {
            Card direct = rig.terminal().connect("direct");
            reader.clearLog();
            byte[] reply = direct.transmitControlCommand(code, Bytes.hex(data).toArray());
            assertTrue(new String(reply, StandardCharsets.US_ASCII).endsWith("ACR1552 R FW 1.03.05"));
            assertEquals(0x6B, reader.commands().get(0).type());
            assertEquals(Bytes.hex("E000001800"), reader.commands().get(0).data());
        }
    }
}
