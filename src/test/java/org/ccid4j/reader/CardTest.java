package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CardTest {
    private static final Bytes OK = Bytes.hex("9000");

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void swap_withTheSameAtr_neverLetsTheOldCardReachTheNew(String model) throws Exception {
        try (Bench bench = new Bench(model)) {
            Card first = bench.tap();
            bench.device.tap(bench.echoCard());
            assertThrows(CardRemovedException.class, () -> first.transmit(Bench.echo(1)));
            assertThrows(CardRemovedException.class, first::reset);
            Card second = bench.reader.awaitCard(Bench.PATIENCE);
            assertEquals(first.atr(), second.atr());
            assertNotEquals(first, second);
            second.transmit(Bench.echo(2));
            assertEquals(List.of(Bytes.of(2)), bench.ran);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1222l", "acr1552u"})
    void removal_inMidCommand_saysTheOutcomeIsUnknown(String model) throws Exception {
        try (Bench bench = new Bench(model)) {
            Card card = bench.tap();
            bench.device.inject(Fault.cardRemoval().onlyFor(Bench.XFR_BLOCK).at(1));
            Exception e = assertThrows(CardRemovedException.class, () -> card.transmit(Bench.echo(1)));
            assertTrue(e.getMessage().contains("unknown"), e.getMessage());
            assertTrue(card.awaitRemoval(Duration.ZERO));
        }
    }

    @Test
    void reset_givesANewCard_andTheOldRefuses() throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card old = bench.tap();
            Card fresh = old.reset();
            assertThrows(CardResetException.class, () -> old.transmit(Bench.echo(1)));
            assertTrue(fresh.transmit(Bench.echo(2)).isSuccess());
            assertFalse(old.awaitRemoval(Duration.ZERO));
        }
    }

    @Test
    void tapToUid_takesThreeCommands_andWaitingNone() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            assertThrows(NoCardException.class, () -> bench.reader.awaitCard(Duration.ZERO));
            Bench.Blocked<Bytes> uid =
                    Bench.block(() -> bench.reader.awaitCard(Bench.PATIENCE).uid());
            bench.device.clearLog();
            SimulatedCard card = SimulatedCard.of("classic1k");
            bench.device.tap(card);
            assertEquals(card.uid(), uid.result().get());
            assertEquals(
                    List.of(0x65, 0x62, 0x6F),
                    bench.device.commands().stream().map(HostCommand::type).toList());
        }
    }

    @Test
    void followUps_fetchTheRest_andCanBeSwitchedOff() throws Exception {
        Map<String, String> answers = Map.of(
                "13B0000000", "6C02",
                "13B0000002", "01026100",
                "03C0000000", "03046101",
                "03C0000001", "059000");
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap(SimulatedCard.iso14443a(apdu -> Bytes.hex(answers.get(apdu.toString()))));
            assertEquals(
                    Bytes.hex("0102030405"),
                    card.transmit(CommandApdu.hex("13B0000000")).data());
            assertEquals(Bytes.hex("6C02"), card.transmitRaw(Bytes.hex("13B0000000")));
        }
    }

    @ParameterizedTest
    @CsvSource({"6101, 1024", "AA6101, 1024"})
    void followUps_ofACardThatNeverEnds_areBounded(String answer, String limit) throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap(SimulatedCard.iso14443a(apdu -> Bytes.hex(answer)));
            Exception e =
                    assertThrows(MalformedDataException.class, () -> card.transmit(CommandApdu.hex("00B0000000")));
            assertTrue(e.getMessage().contains(limit), e.getMessage());
        }
    }

    /** The ACR1552U's descriptor allows 506 bytes a message. */
    @ParameterizedTest
    @CsvSource({"499, 1", "500, 2", "6000, 23", "60000, 237", "65535, 259"})
    void extendedApdu_isChainedBothWays_inTheFewestMessages(int size, int messages) throws Exception {
        byte[] data = new byte[size];
        new Random(size).nextBytes(data);
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            bench.device.clearLog();
            assertEquals(
                    Bytes.of(data),
                    card.transmit(Bench.echo().withData(Bytes.of(data))).data());
            assertEquals(messages, bench.device.commandCount());
        }
    }

    @Test
    void extendedApdu_onAShortApduReader_isRefusedUnsent() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            bench.device.clearLog();
            Exception e = assertThrows(NotSupportedException.class, () -> card.transmit(Bench.echo(new int[256])));
            assertTrue(e.getMessage().contains("255"), e.getMessage());
            assertEquals(0, bench.device.commandCount());
        }
    }

    @Test
    void exclusively_keepsOtherThreadsOutOfAChain() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            Bench.Blocked<ResponseApdu> intruder = bench.reader.exclusively(() -> {
                card.transmit(Bench.echo(1));
                Bench.Blocked<ResponseApdu> waiting = Bench.block(() -> card.transmit(Bench.echo(3)));
                card.transmit(Bench.echo(2));
                return waiting;
            });
            intruder.result().get();
            assertEquals(List.of(Bytes.of(1), Bytes.of(2), Bytes.of(3)), bench.ran);
        }
    }

    @Test
    void sam_isUsableBesideATag_andHasNoUid() throws Exception {
        try (Bench bench = new Bench("acr1222l")) {
            Card tag = bench.tap();
            bench.device.insert(2, SimulatedContactCard.of(Bytes.hex("3B021450"), apdu -> OK));
            Card sam = bench.reader.slot("SAM2").connect();
            assertTrue(sam.transmit(Bench.echo(1)).isSuccess());
            assertThrows(NotSupportedException.class, sam::uid);
            assertFalse(bench.reader.slot("sam3").isCardPresent());
            assertEquals(Bytes.of(2), tag.transmit(Bench.echo(2)).data());
        }
    }
}
