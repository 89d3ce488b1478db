package org.ccid4j.ccid.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.testing.KnownAtrs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulated card is mute unless its reader has been set to the protocol, rate and checksum that it works with. */
class NegotiationTest {
    private static final String FAST_T1 = "3B 90 96 81 31 FE 45 0D";
    private static final String BOTH = "3B 90 96 80 31 FE 45 0C";
    private static final String SLOW_T1_PARAMETERS = "61 1110004500FE00";

    @ParameterizedTest
    @CsvSource(textBlock = """
            # The host does all.
            10030, 3B 00,                   62; 61 1100000A00
            10030, 3B 80 01 81,             62; 61 1110004D002000
            10030, 3F D0 13 05 40 20,       62; 6F FF1013FC; 61 1302052000
            10030, 3B 90 96 81 31 FE 45 0D, 62; 6F FF119678; 61 9610004500FE00
            10030, 3B 80 81 71 40 75 01 44, 62; 61 11110075004000
            10030, 3B 80 80 01 01,          62; 6F FF01FE; 61 1110004D002000
            # Too fast: 97 steps down, and 17 does not. 21 is slower than the default.
            10030, 3B 10 97,                62; 6F FF109679; 61 9600000A00
            10030, 3B 10 17,                62; 61 1100000A00
            10030, 3B 10 21,                62; 61 1100000A00
            # Specific mode, with the rate of TA1 and with an implicit one.
            10030, 3B 90 96 10 80,          62; 61 9600000A00
            10030, 3B 90 96 10 90,          62; 61 1100000A00
            # The reader sends the PPS, at TPDU level and at APDU level.
            100BA, 3B 90 96 80 31 FE 45 0C, 62; 61 9610004500FE00
            204BA, 3B 10 96,                62; 61 9600000A00
            # The reader negotiates. Feature 40 wins over 80.
            10070, 3B 90 96 81 31 FE 45 0D, 62
            10070, 3B 90 96 80 31 FE 45 0C, 62; 6C
            200FE, 3B 90 96 80 31 FE 45 0C, 62
            """)
    void featuresAndAtr_decideWhatIsSent(String features, String atr, String commands) throws Exception {
        try (Rig rig = Rig.of(Integer.parseInt(features, 16)).insert(atr)) {
            assertActivation(commands, rig);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "002A0000 90D00300, 96",
        "002A0000 48E80100, 95",
        "002A0000 25F40000, 94",
        "002A0000, 11",
        "002A00, 96",
        ", 96"
    })
    void listOfRates_limitsTheChoiceUnlessItIsRefusedOrBroken(String rates, String code) throws Exception {
        try (Rig rig = Rig.of(Rig.READER_SENDS_PPS, Rig.RATE_COUNT, 2).insert("3B 10 96")) {
            assertActivation("62; 61 " + code + "00000A00", rates == null ? rig : rig.dataRates(rates));
        }
    }

    @Test
    void specificModeThatIsTooFast_getsOneWarmReset() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert("3B 10 13")) {
            rig.inject(Fault.rewrite((command, reply) ->
                            Bytes.hex("80 05000000").concat(reply.slice(5, 10)).concat(Bytes.hex("3B 90 17 10 00")))
                    .onlyFor(Rig.POWER_ON)
                    .at(1));
            assertEquals(
                    Bytes.hex("3B 10 13"),
                    assertActivation("62; 62; 6F FF1013FC; 61 1300000A00", rig)
                            .atr()
                            .bytes());
        }
    }

    @Test
    void failedPps_isFollowedByAResetAndTheDefaultRate() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(FAST_T1)) {
            rig.inject(Rig.failure(0x40, 0xFE).onlyFor(Rig.XFR_BLOCK).at(1));
            assertActivation("62; 6F FF119678; 63; 62; " + SLOW_T1_PARAMETERS, rig);
        }
    }

    @Test
    void cardThatTakesNoPps_keepsItsOwnProtocol() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(BOTH)) {
            rig.inject(Rig.failure(0x40, 0xFE).onlyFor(Rig.XFR_BLOCK).at(1));
            rig.inject(Rig.failure(0x41, 0xFE).onlyFor(Rig.XFR_BLOCK).at(2));
            Card card = assertActivation("62; 6F FF119678; 63; 62; 6F FF01FE; 63; 62; 61 1100000A00", rig);
            assertEquals(Protocol.T0, card.protocol());
        }
    }

    @Test
    void rateThatTheReaderRefusesAfterThePps_isUndoneByAReset() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(FAST_T1)) {
            rig.inject(Rig.failure(0x40, 0x0A).onlyFor(Rig.SET_PARAMETERS).at(1));
            assertActivation("62; 6F FF119678; 61 9610004500FE00; 63; 62; " + SLOW_T1_PARAMETERS, rig);
        }
    }

    @ParameterizedTest
    @CsvSource({"100BA, 3B 00, 00", "100BA, 3B 00, 0C", "204BA, 3B 00, FB", "404BA, 3B 80 80 01 01, F6"})
    void refusedParameters_areTakenAsTheyAreWhereNothingDependsOnThem(String features, String atr, String error)
            throws Exception {
        try (Rig rig = Rig.of(Integer.parseInt(features, 16)).insert(atr)) {
            rig.inject(Rig.failure(0x40, Integer.parseInt(error, 16)).onlyFor(Rig.SET_PARAMETERS));
            assertActivation(atr.equals("3B 00") ? "62; 61 1100000A00" : "62; 61 1110004D002000", rig);
        }
    }

    @Test
    void apduReaderThatAnswersThePpsWithAStatusWord_isLeftToItself() throws Exception {
        try (Rig rig = Rig.of(0x20030, Rig.PROTOCOLS, 2).insert(BOTH)) {
            assertActivation("62; 6F FF119678; 63; 62; 6F FF01FE; " + SLOW_T1_PARAMETERS, rig);
        }
    }

    @Test
    void readerThatFailsEveryParameter_givesItsError() {
        try (Rig rig = Rig.of(Rig.READER_SENDS_PPS).insert(BOTH)) {
            rig.inject(Rig.failure(0x40, 0xFB).onlyFor(Rig.SET_PARAMETERS));
            assertEquals(
                    0xFB,
                    assertThrows(CommandFailedException.class, rig::connect).error());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {Rig.XFR_BLOCK, Rig.SET_PARAMETERS})
    void cardThatLeavesMeanwhile_isNoCard(int type) {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL)
                .insert(FAST_T1)
                .inject(Fault.cardRemoval().onlyFor(type))) {
            assertThrows(NoCardException.class, rig::connect);
        }
    }

    @Test
    void callerAndReader_narrowTheProtocol() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(BOTH)) {
            assertEquals(Protocol.T1, rig.connect().protocol());
            Card card =
                    rig.slot().powerOn(Voltage.AUTOMATIC, Set.of(Protocol.T0)).reset();
            assertEquals(Protocol.T0, card.protocol());
            assertEchoes(card);
        }
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL, Rig.PROTOCOLS, 1).insert(BOTH)) {
            assertActivation("62; 6F FF109679; 61 9600000A00", rig);
        }
    }

    @ParameterizedTest
    @CsvSource({"3B 80 01 81, speaks only [T=0]", "3B 80 0E 8E, neither T=0 nor T=1. Its ATR is 3B800E8E"})
    void noCommonProtocol_isRefusedByName(String atr, String message) {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL, Rig.PROTOCOLS, 1).insert(atr)) {
            NotSupportedException e = assertThrows(NotSupportedException.class, rig::connect);
            assertTrue(e.getMessage().contains(message), e.getMessage());
        }
    }

    @Test
    void voltageThatWorked_isKeptForLaterResets() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(FAST_T1)) {
            rig.inject(Rig.failure(0x41, 0xFE).onlyFor(Rig.POWER_ON).at(1));
            rig.inject(Rig.failure(0x40, 0xFE).onlyFor(Rig.XFR_BLOCK).at(1));
            assertEchoes(rig.connect());
            assertEquals(
                    List.of(1, 2, 2),
                    rig.simulated.commands().stream()
                            .filter(c -> c.type() == Rig.POWER_ON)
                            .map(c -> c.message().get(7))
                            .toList());
        }
    }

    @Test
    void readerThatRefusesEveryVoltage_isLeftToChoose() throws Exception {
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).insert(FAST_T1)) {
            rig.inject(Fault.rewrite((powerOn, reply) ->
                            powerOn.get(7) == 0 ? reply : Bytes.of(0x80, 0, 0, 0, 0, 0, powerOn.get(6), 0x41, 0x07, 0))
                    .onlyFor(Rig.POWER_ON));
            assertEchoes(rig.connect());
        }
    }

    @Test
    void everyListedCard_exchangesAnApduUnlessItHasAnotherProtocol() throws Exception {
        List<Bytes> atrs = KnownAtrs.all();
        List<Bytes> refused = new ArrayList<>();
        try (Rig rig = Rig.of(Rig.HOST_DOES_ALL).bend(DescriptorCorpusTest::withoutInterruptEndpoint)) {
            for (Bytes atr : atrs) {
                rig.insert(SimulatedContactCard.of(atr, Rig::echo));
                try {
                    assertEchoes(rig.slot().powerOn(Voltage.AUTOMATIC, Set.of(Protocol.values())));
                } catch (NotSupportedException e) {
                    assertTrue(e.getMessage().contains("neither T=0 nor T=1"), e.getMessage());
                    refused.add(atr);
                } catch (ReaderException e) {
                    throw new AssertionError(atr.toString(), e);
                }
            }
        }
        System.out.println(
                "smartcard_list.txt: " + (atrs.size() - refused.size()) + " exchange an APDU, refused " + refused);
        assertTrue(refused.size() < atrs.size() / 100, refused::toString);
    }

    @Property(seed = "54", tries = 200)
    void anyDescriptorAtrAndAnswers_endSoonInACardOrATypedError(@ForAll long seed) {
        Random random = new Random(seed);
        int features = 0x10000 << random.nextInt(3) | random.nextInt(0x800);
        int[] fields = {Rig.CLOCK, Rig.MAX_DATA_RATE, Rig.MAX_IFSD, Rig.MAX_MESSAGE, Rig.PROTOCOLS};
        byte[] atr = new byte[1 + random.nextInt(12)];
        random.nextBytes(atr);
        try (Rig rig =
                Rig.of(features, fields[random.nextInt(fields.length)], random.nextInt() >> random.nextInt(32))) {
            rig.insert("3B" + Bytes.of(atr));
            for (int type : new int[] {Rig.SET_PARAMETERS, Rig.XFR_BLOCK}) {
                rig.inject(Rig.failure(random.nextInt(2) << 6, random.nextInt(256))
                        .onlyFor(type)
                        .withProbability(0.3, random.nextLong()));
            }
            try {
                assertEchoes(rig.connect());
            } catch (ReaderException e) {
                assertTrue(e.getMessage().contains("USB port 1-1") || e instanceof MalformedDataException, e::toString);
            }
            assertTrue(rig.simulated.commandCount() < 100);
        }
    }

    static Card assertActivation(String commands, Rig rig) throws ReaderException {
        Card card = rig.connect();
        assertEquals(commands, rig.takeCommands());
        assertEchoes(card);
        return card;
    }

    private static void assertEchoes(Card card) throws ReaderException {
        CommandApdu command = Rig.echoOf(40);
        assertEquals(new ResponseApdu(command.data(), 0x9000), card.transmit(command), card.atr()::toString);
    }
}
