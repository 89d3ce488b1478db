package org.ccid4j.ccid.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.security.MessageDigest;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedContactCard;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our T=0 and T=1 against the simulator's, which libccid has confirmed. */
class TpduLevelTest {
    private static final String T0_ATR = "3B 10 13";
    private static final String LRC_ATR = "3B 80 81 31 40 45 35";
    private static final String CRC_ATR = "3B 80 81 71 40 45 01 74";

    private static final List<Fault> LINE_FAULTS = List.of(
            Fault.blockCorrupted(),
            Fault.blockRepeated(),
            Fault.blockRejected(),
            Fault.blockWaitRequest(3),
            Fault.blockSizeRequest(64),
            Rig.failure(0x40, 0xFD).onlyFor(Rig.XFR_BLOCK),
            Rig.failure(0x40, 0xFE).onlyFor(Rig.XFR_BLOCK));

    private final AtomicInteger runs = new AtomicInteger();

    @ParameterizedTest
    @ValueSource(strings = {T0_ATR, LRC_ATR, CRC_ATR})
    void everyLength_goesThereAndBack(String atr) throws Exception {
        try (Rig rig = counting(atr)) {
            Card card = rig.connect();
            for (int length : new int[] {1, 57, 58, 59, 122, 252, 253, 255, 256, 257, 501, 506, 2000, 65_535}) {
                assertRunsOnce(card, Rig.echoOf(length));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 256, 257, 65_536})
    void t0_readsEveryLength(int ne) throws Exception {
        Bytes content = Bytes.of(IntStream.range(0, ne).map(i -> i % 251).toArray());
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL)
                .insert(SimulatedContactCard.of(Bytes.hex(T0_ATR), apdu -> content.concat(Bytes.hex("9000"))))) {
            assertEquals(
                    new ResponseApdu(content, 0x9000),
                    rig.connect().transmit(CommandApdu.of(0, 0xB0, 0, 0).withNe(ne)));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "10030, 254, 271, FE",
        "10030, 247, 271, F7",
        "10030, 1024, 271, FE",
        "10030, 254, 64, 31",
        "10030, 0, 271,",
        "10430, 254, 271,"
    })
    void ifsd_fitsTheReader(String features, int maxIfsd, int maxMessage, String asked) throws Exception {
        try (Rig rig = Rig.of(Integer.parseInt(features, 16), Rig.MAX_IFSD, maxIfsd, Rig.MAX_MESSAGE, maxMessage)
                .insert(card(CRC_ATR))) {
            assertRunsOnce(rig.connect(), Rig.echoOf(600));
            Matcher request = Pattern.compile("6F 00C101(..)").matcher(rig.takeCommands());
            assertEquals(asked, request.find() ? request.group(1) : null);
        }
    }

    /** The S(IFS), ten blocks out and three back; each fault meets both values of both sequence numbers. */
    @ParameterizedTest
    @ValueSource(strings = {LRC_ATR, CRC_ATR})
    void faultAtEveryPositionOfAChain_isRepaired(String atr) throws Exception {
        try (Rig rig = counting(atr)) {
            Card card = rig.connect();
            for (Fault fault : LINE_FAULTS) {
                for (List<Integer> before :
                        List.of(List.<Integer>of(), List.of(1), List.of(100), List.of(1, 100), List.of(1, 1))) {
                    for (int position = 1; position <= (before.isEmpty() ? 13 : 12); position++) {
                        card = card.reset();
                        for (int length : before) {
                            assertRunsOnce(card, Rig.echoOf(length));
                        }
                        long strikes = rig.simulated.faultCount();
                        rig.inject(fault.at(position));
                        assertRunsOnce(card, Rig.echoOf(600));
                        assertEquals(strikes + 1, rig.simulated.faultCount());
                        assertFalse(rig.takeCommands().contains("6F 00C000"), "one fault needs no resynchronisation");
                    }
                }
            }
        }
    }

    @Test
    void veryNoisyLine_neverGivesAWrongAnswerOrRunsACommandTwice() throws Exception {
        try (Rig rig = counting(LRC_ATR)) {
            Card card = rig.connect();
            for (int i = 0; i < LINE_FAULTS.size(); i++) {
                // Generators with neighbouring seeds start alike.
                rig.inject(LINE_FAULTS.get(i).withProbability(0.06, new SplittableRandom(i).nextLong()));
            }
            int answered = 0;
            for (int length = 1; length <= 1000; length++) {
                try {
                    assertRunsOnce(card, Rig.echoOf(length));
                    answered++;
                } catch (ReaderException e) {
                    assertTrue(runs.get() <= (e.getMessage().contains("did not run") ? 0 : 1), e::getMessage);
                    card = card.isValid() ? card : rig.connect();
                }
            }
            assertTrue(answered > 800 && answered < 1000, answered + " answered");
        }
    }

    @Test
    void waitRequest_reachesTheReaderAsBwi() throws Exception {
        try (Rig rig = counting(LRC_ATR).inject(Fault.blockWaitRequest(7).at(2))) {
            assertRunsOnce(rig.connect(), Rig.echoOf(1));
            List<HostCommand> commands = rig.simulated.commands();
            assertEquals(
                    Bytes.hex("070000 00E30107E5"),
                    commands.get(commands.size() - 1).message().slice(7));
        }
    }

    @Test
    void endlessWaitRequests_endAtTheDeadline() throws Exception {
        try (Rig rig = counting(LRC_ATR)) {
            Card card = rig.connect();
            rig.inject(Fault.blockWaitRequest(1));
            assertThrows(ReaderTimeoutException.class, () -> card.transmit(Rig.echoOf(1), Duration.ofMillis(50)));
            rig.simulated.clearFaults();
            assertRunsOnce(card, Rig.echoOf(2));
        }
    }

    @Test
    void lostReply_isNotTakenForTheAnswerToTheNextCommand() throws Exception {
        try (Rig rig = counting(LRC_ATR)) {
            Card card = rig.connect();
            assertRunsOnce(card, Rig.echoOf(1));
            rig.inject(Fault.lostReply().onlyFor(Rig.XFR_BLOCK).at(1));
            assertThrows(ReaderTimeoutException.class, () -> card.transmit(Rig.echoOf(2), Duration.ofMillis(100)));
            assertRunsOnce(card, Rig.echoOf(3));
        }
    }

    @Test
    void blockSentPastTheDriver_isNotTakenForTheAnswerToTheNextCommand() throws Exception {
        try (Rig rig = counting(LRC_ATR)) {
            Card card = rig.connect();
            rig.slot().send(CcidCommand.xfrBlock(Bytes.hex("00 00 04 00700001 75")));
            assertRunsOnce(card, Rig.echoOf(3));
        }
    }

    @Test
    void silentReader_timesOutWhenTheAtrAllowsNoMore() throws Exception {
        try (Rig rig = counting("3B 80 81 21 00 20")) {
            Card card = rig.connect();
            rig.silentCall = "exchange";
            ReaderTimeoutException e =
                    assertThrows(ReaderTimeoutException.class, () -> card.transmit(Rig.echoOf(1), Duration.ofHours(1)));
            assertTrue(e.getMessage().contains("within 3 s, all that the card's ATR allows"), e.getMessage());
            assertTrue(rig.lastTimeout.toSeconds() < 3, rig.lastTimeout::toString);
        }
    }

    @Test
    void waitRequestAndTimeExtension_multiplyWhatTheAtrAllows() throws Exception {
        try (Rig rig =
                counting("3B 80 81 21 00 20").inject(Fault.blockWaitRequest(100).at(2))) {
            Card card = rig.connect();
            card.transmit(Rig.echoOf(1), Duration.ofHours(1));
            assertEquals(300, rig.lastTimeout.toSeconds(), 30);

            rig.inject(Rig.failure(0x80, 50).onlyFor(Rig.XFR_BLOCK)).silentCall = "read";
            assertThrows(ReaderTimeoutException.class, () -> card.transmit(Rig.echoOf(1), Duration.ofHours(1)));
            assertEquals(150, rig.lastTimeout.toSeconds(), 30);
        }
    }

    @Test
    void cardThatStaysUnintelligible_isPoweredOffAndCanBeConnectedAgain() throws Exception {
        try (Rig rig = counting(LRC_ATR).inject(Fault.blockCorrupted())) {
            Card card = rig.connect();
            CardResetException e = assertThrows(CardResetException.class, () -> card.transmit(Rig.echoOf(1)));
            assertTrue(
                    e.getMessage().contains("resynchronise T=1. Whether the command ran is unknown."), e.getMessage());
            assertTrue(rig.takeCommands().endsWith("; 63"));
            rig.simulated.clearFaults();
            assertRunsOnce(rig.connect(), Rig.echoOf(1));
        }
    }

    @Test
    void removalInAChain_isReportedAsSuch() throws Exception {
        try (Rig rig = counting(LRC_ATR)) {
            Card card = rig.connect();
            rig.inject(Fault.cardRemoval().onlyFor(Rig.XFR_BLOCK).at(4));
            assertThrows(CardRemovedException.class, () -> card.transmit(Rig.echoOf(600)));
        }
    }

    @Test
    void javaCardApplet_hashesAndEchoesChainedData() throws Exception {
        Bytes data = Rig.echoOf(2000).data();
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(JavaCard.withSha1Applet())) {
            rig.inject(Fault.blockCorrupted().at(5))
                    .inject(Fault.blockRepeated().at(25));
            Card card = rig.connect();

            assertTrue(card.transmit(JavaCard.SELECT).isSuccess());
            assertEquals(
                    Bytes.of(MessageDigest.getInstance("SHA-1").digest(data.toArray())),
                    card.transmit(JavaCard.digest(data)).data());
            assertEquals(data, card.transmit(JavaCard.echo(data)).data());
            assertEquals(2, rig.simulated.faultCount());
        }
    }

    private Rig counting(String atr) {
        return Rig.of(Rig.HOST_DOES_ALL).insert(card(atr));
    }

    private SimulatedContactCard card(String atr) {
        return SimulatedContactCard.of(Bytes.hex(atr), apdu -> {
            runs.incrementAndGet();
            return Rig.echo(apdu);
        });
    }

    private void assertRunsOnce(Card card, CommandApdu command) throws ReaderException {
        runs.set(0);
        assertEquals(new ResponseApdu(command.data(), 0x9000), card.transmit(command));
        assertEquals(1, runs.get());
    }
}
