package org.ccid4j.ccid.internal;

import static org.ccid4j.ccid.internal.NegotiationTest.assertActivation;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of quirk on a device that has it, and where that shows, on one that does not. */
class QuirksTest {
    private static final String PLAIN = "1209:0001";
    private static final String T1_ATR = "3B 80 81 31 FE 45 8B";
    private static final String T0_ACTIVATION = "62; 61 1100000A00";

    @Test
    void vendorClass_isAReaderOnlyForAKnownIdWithAClassDescriptor() throws Exception {
        try (Rig known = rig("04E6:E003", Rig.READER_SENDS_PPS)
                        .patch(Rig.INTERFACE_CLASS, Bytes.of(0xFF))
                        .insert("3B 00");
                Rig unknown = rig(PLAIN, Rig.READER_SENDS_PPS).patch(Rig.INTERFACE_CLASS, Bytes.of(0xFF));
                Rig bare = rig("04E6:E003", Rig.READER_SENDS_PPS)
                        .patch(Rig.INTERFACE_CLASS, Bytes.of(0xFF))
                        .bend(all -> all.slice(0, Rig.CLASS_DESCRIPTOR).concat(all.slice(Rig.INTERRUPT_ENDPOINT)))) {
            assertActivation(T0_ACTIVATION, known);
            assertEquals(List.of(), unknown.readers().list());
            assertEquals(List.of(), bare.readers().list());
        }
    }

    @Test
    void classDescriptor_isFoundBehindTheEndpointsAndWithTypeFf() throws Exception {
        try (Rig rig = rig(PLAIN, Rig.HOST_DOES_ALL)
                .patch(Rig.CLASS_DESCRIPTOR + 1, Bytes.of(0xFF))
                .bend(all -> all.slice(0, Rig.CLASS_DESCRIPTOR)
                        .concat(all.slice(Rig.INTERRUPT_ENDPOINT))
                        .concat(all.slice(Rig.CLASS_DESCRIPTOR, Rig.INTERRUPT_ENDPOINT)))) {
            assertActivation(T0_ACTIVATION, rig.insert("3B 00"));
        }
    }

    @ParameterizedTest
    @CsvSource({"00030, 0, character level", "20840, 1, ICCD device of version A", "20840, 2, ICCD device of version B"
    })
    void undrivableDevice_isListedAndRefusedByName(String features, int protocol, String reason) throws Exception {
        try (Rig rig = rig(PLAIN, Integer.parseInt(features, 16)).patch(Rig.INTERFACE_PROTOCOL, Bytes.of(protocol))) {
            ReaderInfo listed = rig.readers().list().get(0);
            String message =
                    assertThrows(NotSupportedException.class, listed::open).getMessage();

            assertTrue(listed.slots().get(0).obstacle().orElseThrow().contains(reason));
            assertTrue(message.contains(reason) && message.contains(listed.name()), message);
            assertEquals(List.of(), rig.usbCalls);
        }
    }

    @ParameterizedTest
    @CsvSource({"0x0200, true", "0x0100, false"})
    void strayEmptyPacket_isReadBeforeEachCommand(int release, boolean reads) throws Exception {
        try (Rig rig = rig("08E6:3437", Rig.HOST_DOES_ALL).release(release).insert("3B 00")) {
            Slot slot = rig.slot();
            rig.usbCalls.clear();
            slot.send(CcidCommand.getSlotStatus());
            assertEquals(reads ? List.of("read", "exchange") : List.of("exchange"), rig.usbCalls);
        }
    }

    /** The simulated reader does what the real one does, and shows the descriptor that the real one shows. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            # ID,      does,  claims, message, data bytes, works
            04E6:511F, 100BA, 100BA,  263,     255,        true
            1209:0001, 100BA, 100BA,  263,     255,        false
            076B:3031, 404BA, 204BA,  271,     600,        true
            1209:0001, 404BA, 204BA,  271,     600,        false
            0D46:3010, 204BA, 404BA,  271,     600,        false
            """)
    void wrongDescriptor_isCorrected(String id, String does, String claims, int message, int length, boolean works)
            throws Exception {
        try (Rig rig = rig(id, Integer.parseInt(does, 16)).insert("3B 00")) {
            Card card = rig.patch(
                            Rig.CLASS_DESCRIPTOR,
                            Rig.descriptor(Integer.parseInt(claims, 16), Rig.MAX_MESSAGE, message))
                    .connect();
            CommandApdu command = Rig.echoOf(length);
            if (works) {
                assertEquals(command.data(), card.transmit(command).data());
            } else {
                rig.takeCommands();
                assertThrows(NotSupportedException.class, () -> card.transmit(command));
                assertEquals("", rig.takeCommands());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"058F:9540, 95", "0B97:7762, 11", "1209:0001, 96"})
    void overstatedRate_isCapped(String id, String rate) throws Exception {
        try (Rig rig = rig(id, Rig.EXTENDED_APDUS).insert("3B 10 96")) {
            assertActivation("62; 61 " + rate + "00000A00", rig);
        }
    }

    @Test
    void o2Micro_getsNoPps() throws Exception {
        try (Rig rig = rig("0B97:7762", Rig.HOST_DOES_ALL).insert("3B 80 80 01 01")) {
            assertActivation(T0_ACTIVATION, rig);
        }
    }

    @Test
    void alcor_goesOnWithoutParametersAfterTwoResets() throws Exception {
        try (Rig rig = rig("058F:9540", Rig.EXTENDED_APDUS).insert(T1_ATR)) {
            rig.inject(Rig.failure(0x41, 0xFE).onlyFor(Rig.SET_PARAMETERS));
            assertActivation("62; 61 1110004500FE00; 63; 62; 62", rig);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0529:0620, 0x0012, , 254",
        "0529:0620, 0x0100, FE, 254",
        "04E6:E001, 0x0515, 30, 48",
        "04E6:E001, 0x0516, FE, 254"
    })
    void t1Blocks_suitOldFirmware(String id, int release, String ifsd, int longestField) throws Exception {
        try (Rig rig = rig(id, Rig.READER_SENDS_PPS).release(release).insert(T1_ATR)) {
            assertEquals(
                    Rig.echoOf(600).data(),
                    rig.connect().transmit(Rig.echoOf(600)).data());
            assertEquals(
                    longestField + 4,
                    rig.simulated.commands().stream()
                            .mapToInt(c -> c.data().length())
                            .max()
                            .orElseThrow());
            Matcher request = Pattern.compile("6F 00C101(..)").matcher(rig.takeCommands());
            assertEquals(ifsd, request.find() ? request.group(1) : null);
        }
    }

    @Test
    void emvMode_isLeftWhenItRejectsTheCard() throws Exception {
        Fault rejection = Rig.failure(0x41, 0xBB).onlyFor(Rig.POWER_ON).at(1);
        try (Rig gemalto =
                        rig("08E6:4433", Rig.READER_SENDS_PPS).insert("3B 00").inject(rejection);
                Rig other = rig(PLAIN, Rig.READER_SENDS_PPS).insert("3B 00").inject(rejection)) {
            assertActivation("62; 6B 1F01; " + T0_ACTIVATION, gemalto);
            assertEquals(
                    0xBB,
                    assertThrows(CommandFailedException.class, other::connect).error());
        }
    }

    @Test
    void kobil_isPoweredOffFirst() throws Exception {
        try (Rig rig = rig("0D46:301D", Rig.READER_SENDS_PPS).insert("3B 00")) {
            assertActivation("63; " + T0_ACTIVATION, rig);
        }
    }

    @ParameterizedTest
    @CsvSource({"04E6:5790, true", "09D8:0428, true", "04E6:5810, false"})
    void slowReader_isKnownAsSuch(String id, boolean slow) throws Exception {
        try (Rig rig = rig(id, Rig.EXTENDED_APDUS)) {
            assertEquals(slow, QuirkTable.lookUp(rig.readers().select().usb()).has(Quirk.SLOW_START));
        }
    }

    /** The bytes are those of libnfc's trace of a Touchatag. */
    @Test
    void acr122uWithFirmware1_takesItsCommandsWithOrWithoutASam() throws Exception {
        SimulatedReader simulated = SimulatedReader.acr122u("ACR122U102");
        try (Readers readers = Readers.of(Simulator.of(simulated));
                Reader reader = readers.open()) {
            Slot slot = reader.slot();
            assertEquals(
                    Bytes.of("ACR122U102".getBytes(StandardCharsets.US_ASCII)), slot.escape(Bytes.hex("FF00480000")));
            assertEquals(Bytes.hex("6108"), slot.connect().transmitRaw(Bytes.hex("FF00000002D402")));
            assertThrows(CommandFailedException.class, () -> slot.escape(Bytes.hex("E000001800")));

            simulated.insert(0, SimulatedContactCard.acos6());
            assertFalse(slot.powerOn(Voltage.AUTOMATIC, Set.of(Protocol.T0))
                    .atr()
                    .historicalBytes()
                    .isEmpty());
            assertEquals(Bytes.hex("D503320104079000"), slot.escape(Bytes.hex("FF00000002D402")));
            assertEquals(
                    Bytes.hex("FFC0000008"),
                    simulated.commands().get(simulated.commands().size() - 1).data());
        }
    }

    private static Rig rig(String usbId, int features) {
        return new Rig(usbId, Rig.descriptor(features));
    }
}
