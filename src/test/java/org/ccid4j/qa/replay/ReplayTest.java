package org.ccid4j.qa.replay;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.qa.internal.decode.DecodedFrame;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.trace.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final Bytes GET_UID = Bytes.hex("FFCA000000");

    private final SimulatedReader simulated = SimulatedReader.of("acr122u:classic1k");

    @TempDir
    Path folder;

    private interface Program {
        Object run(Reader reader) throws Exception;
    }

    private Path file() {
        return folder.resolve("t.pcap");
    }

    private static Object run(UsbBus bus, Program program) throws Exception {
        try (Readers readers = Readers.of(bus)) {
            readers.setTimeout(Duration.ofSeconds(1));
            return program.run(readers.open());
        }
    }

    private Object record(Program program) throws Exception {
        return run(Trace.record(Simulator.of(simulated), file()), program);
    }

    private Object replay(Program program) throws Exception {
        return run(Replay.of(file()), program);
    }

    private static Object uid(Reader reader) throws ReaderException {
        return reader.awaitCard(WAIT).transmit(GET_UID);
    }

    @Test
    void trace_isPrivateAndKeepsTheReadersIdentity() throws Exception {
        Files.writeString(file(), "old");
        Simulator simulator = Simulator.of(new SimulatedReader[0]);
        simulator.plug("3-1.4.2", simulated);
        Object name =
                run(Trace.record(simulator, file()), reader -> reader.info().toString());
        assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file())));
        assertEquals(name, replay(reader -> reader.info().toString()));
        assertTrue(name.toString().contains("3-1.4.2"));
    }

    @Test
    void traceOfAProgramThatNeverClosed_replays() throws Exception {
        Path copy = folder.resolve("killed.pcap");
        Object expected = record(reader -> {
            Object uid = uid(reader);
            Files.copy(file(), copy);
            return uid;
        });
        assertEquals(expected, run(Replay.of(copy), ReplayTest::uid));
    }

    @Test
    void fullDisk_leavesTheReaderWorkingAndFailsTheClose() throws Exception {
        OutputStream small = new OutputStream() {
            private int room = 300;

            @Override
            public void write(int value) throws IOException {
                if (room-- <= 0) {
                    throw new IOException("No space left on device");
                }
            }
        };
        Readers readers = Readers.of(Trace.record(Simulator.of(simulated), small));
        assertEquals(
                simulated.card().orElseThrow().uid(),
                readers.open().awaitCard(WAIT).uid());
        String message =
                assertThrows(UncheckedIOException.class, readers::close).getMessage();
        assertTrue(message.contains("incomplete") && message.contains("No space left"), message);
    }

    @Test
    void otherPollsAndSequenceNumbers_areTolerated() throws Exception {
        Program polling = reader -> {
            Card card = reader.awaitCard(WAIT);
            for (int i = 0; i < 300; i++) {
                assertEquals(
                        CardStatus.ACTIVE,
                        reader.slot().send(CcidCommand.getSlotStatus()).cardStatus());
            }
            return card.transmit(GET_UID);
        };
        assertEquals(record(polling), replay(ReplayTest::uid));
        UsbBus other = Trace.record(Simulator.of("acr122u:ntag215"), file());
        assertEquals(run(other, ReplayTest::uid), replay(polling));
    }

    @ParameterizedTest
    @ValueSource(strings = {"duplicate", "split", "padded", "unterminated", "stall", "unplug", "removal", "lost"})
    void faults_replayToTheSameOutcome(String kind) throws Exception {
        Fault fault = Map.of(
                        "duplicate",
                        Fault.duplicateReply(),
                        "split",
                        Fault.splitReply(),
                        "padded",
                        Fault.paddedReply(),
                        "unterminated",
                        Fault.unterminatedReply(),
                        "stall",
                        Fault.stall(),
                        "unplug",
                        Fault.unplug(),
                        "removal",
                        Fault.cardRemoval(),
                        "lost",
                        Fault.lostReply())
                .get(kind);
        simulated.inject(fault.onlyFor(0x6F).at(2));
        Program program = reader -> {
            Card card = reader.awaitCard(WAIT);
            List<Object> outcomes = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                try {
                    outcomes.add(card.transmit(GET_UID));
                } catch (ReaderException e) {
                    outcomes.add(e.getClass());
                }
            }
            return outcomes;
        };
        Object expected = record(program);
        assertEquals(1, simulated.faultCount());
        assertEquals(expected, replay(program));
    }

    @Test
    void cardThatComesLater_isAnnouncedWithNoCommand() throws Exception {
        simulated.lift();
        Object expected = record(reader -> {
            assertThrows(NoCardException.class, () -> reader.awaitCard(Duration.ZERO));
            simulated.tap(SimulatedCard.of("ntag215"));
            return uid(reader);
        });
        assertEquals(expected, replay(ReplayTest::uid));
    }

    @Test
    void changedKey_isCaughtEvenIfTheErrorIsSwallowed_andIsNotShown() throws Exception {
        record(reader -> reader.awaitCard(WAIT).transmit(Bytes.hex("FF82000006A0A1A2A3A4A5")));
        String message = assertThrows(
                        UncheckedIOException.class,
                        () -> replay(reader -> assertThrows(
                                ReaderException.class,
                                () -> reader.awaitCard(WAIT).transmit(Bytes.hex("FF82000006A0A1A2A3A4FF")))))
                .getMessage();
        assertTrue(message.contains("at offset 10 of its data") && message.contains("FF82000006****"), message);
        assertFalse(message.contains("A0A1"), message);
    }

    @Test
    void commandsTooFewOrTooMany_areCaught() throws Exception {
        record(ReplayTest::uid);
        String few = assertThrows(UncheckedIOException.class, () -> replay(reader -> ""))
                .getMessage();
        assertTrue(few.contains("never sent"), few);
        String many = assertThrows(ReaderException.class, () -> replay(reader -> List.of(uid(reader), uid(reader))))
                .getMessage();
        assertTrue(many.contains("sent:     XfrBlock"), many);
    }

    @Test
    void damagedTraces_giveOnlyTypedErrors() throws Exception {
        record(ReplayTest::uid);
        byte[] whole = Files.readAllBytes(file());
        Random random = new Random(6);
        int refused = 0;
        for (int i = 0; i < 150; i++) {
            byte[] damaged = whole.clone();
            random.ints(4, 0, whole.length).forEach(at -> damaged[at] = (byte) (at * 31));
            try {
                run(
                        Replay.of(new ByteArrayInputStream(damaged)),
                        reader -> reader.slot().connect().transmit(GET_UID));
            } catch (ReaderException | UncheckedIOException typed) {
                refused++;
            }
        }
        assertTrue(refused > 0 && refused < 150, refused + " were refused");
    }

    @Test
    void t1AtTpduLevel_replaysAndIsDecodedWithNoSecret() throws Exception {
        SimulatedReader contact = SimulatedReader.generic(
                0x04E6,
                0x5116,
                Bytes.hex(
                        "3621 0001 00 07 03000000 A00F0000"
                                + " A00F0000 00 002A0000 90D00300 00 FE000000 00000000 00000000 BA000100 0F010000 0000 0000 00 01"));
        contact.insert(
                0, SimulatedContactCard.of(Bytes.hex("3B800181"), command -> Bytes.hex("5E".repeat(256) + "9000")));
        Program decipher = reader -> reader.awaitCard(WAIT).transmit(Bytes.hex("002A8086C8" + "5E".repeat(200) + "00"));
        assertEquals(run(Trace.record(Simulator.of(contact), file()), decipher), replay(decipher));
        List<DecodedFrame> frames = new ArrayList<>();
        Decoder.decode(new ByteArrayInputStream(Files.readAllBytes(file())), "t", frames::add);
        assertTrue(frames.toString().contains("T=1 I(1, more), Perform security operation"), frames::toString);
        assertFalse(frames.toString().contains("5E5E"), frames::toString);
    }
}
