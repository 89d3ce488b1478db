package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.CardResetException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbEndpoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults of the pipe: a call gets its own answer or a typed error, runs at most once, and leaves the reader usable. */
class RecoveryTest {
    private static final Duration SHORT = Duration.ofMillis(100);

    @ParameterizedTest
    @ValueSource(strings = {"duplicate", "padded", "split", "unterminated", "time-extension=2", "delay=20"})
    void harmlessFault_isNotNoticed(String fault) throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.parse(fault + "@1", 0));
            Bytes fillsAPacket = Bytes.of(new byte[52]);
            assertEquals(
                    fillsAPacket,
                    card.transmit(Bench.echo().withData(fillsAPacket)).data());
            assertEquals(Bytes.of(2), card.transmit(Bench.echo(2)).data());
            assertEquals(List.of(fillsAPacket, Bytes.of(2)), bench.ran);
            assertEquals(1, bench.device.faultCount());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost", "truncated", "wrong-sequence", "stall", "delay=400", "time-extension=4"})
    void spoiledReply_isUnknownOutcome_andNeverResent(String fault) throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.parse(fault + "@1", 0));
            Exception e = assertThrows(ReaderException.class, () -> card.transmit(Bench.echo(1, 1, 1, 1), SHORT));
            assertTrue(e.getMessage().contains("unknown"), e.getMessage());
            assertEquals(
                    Bytes.of(2),
                    bench.reader
                            .awaitCard(Bench.PATIENCE)
                            .transmit(Bench.echo(2))
                            .data());
            assertEquals(List.of(Bytes.of(1, 1, 1, 1), Bytes.of(2)), bench.ran);
        }
    }

    @Test
    void endlessTimeExtensions_endAtTheCallersDeadline() throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            bench.device.inject(
                    Fault.timeExtension(10_000, Duration.ofMillis(10)).at(1));
            assertThrows(ReaderTimeoutException.class, () -> card.transmit(Bench.echo(1), SHORT));
        }
    }

    @Test
    void wedgedReader_isResetOnce_andTheOldCardRefuses() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.wedge().at(1));
            assertThrows(ReaderTimeoutException.class, () -> card.transmit(Bench.echo(1), SHORT));
            assertThrows(CardResetException.class, () -> card.transmit(Bench.echo(2)));
            assertEquals(
                    Bytes.of(3),
                    bench.reader
                            .awaitCard(Bench.PATIENCE)
                            .transmit(Bench.echo(3))
                            .data());
            assertEquals(List.of(Bytes.of(3)), bench.ran);
        }
    }

    @Test
    void hardwareError_endsTheCardsSession() throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.hardwareError().at(1));
            assertThrows(ReaderException.class, () -> card.transmit(Bench.echo(1)));
            assertThrows(CardResetException.class, () -> card.transmit(Bench.echo(2)));
            assertEquals(List.of(), bench.ran);
        }
    }

    @Test
    void open_afterAnOwnerDiedInMidCommand_worksAHundredTimes() throws Exception {
        Simulator bus = Simulator.of("acr122u:iso14443a");
        UsbDevice device = bus.devices().get(0);
        UsbEndpoint out = new UsbEndpoint(0x02, UsbEndpoint.Type.BULK, 64);
        for (int cycle = 0; cycle < 100; cycle++) {
            try (UsbConnection killed = device.open()) {
                killed.claim(0);
                killed.write(
                        out, Bytes.hex("6B 05000000 00 00 000000 FF00480000").toArray(), Bench.PATIENCE);
            }
            try (Readers readers = Readers.of(bus)) {
                Card card = readers.open().awaitCard(Bench.PATIENCE);
                assertEquals(Bytes.of(cycle), card.transmit(Bench.echo(cycle)).data());
            }
        }
    }

    @Test
    void open_ofASlowStarter_waits() throws Exception {
        SimulatedReader device = SimulatedReader.of("acr122u:iso14443a");
        Simulator bus = Simulator.of(device);
        device.inject(Fault.delay(Duration.ofMillis(1500)).at(1));
        try (Readers readers = Readers.of(bus)) {
            assertTrue(readers.open().slot().isCardPresent());
            assertEquals(1, device.faultCount());
        }
    }

    @Test
    void open_ofADeadReader_resetsOnceAndSaysWhatToDo() {
        SimulatedReader device = SimulatedReader.acr1552u();
        CountingBus bus = new CountingBus(Simulator.of(device));
        device.inject(Fault.lostReply());
        try (Readers readers = Readers.of(bus)) {
            readers.setTimeout(Duration.ofMillis(50));
            Exception e = assertThrows(ReaderTimeoutException.class, readers::open);
            assertTrue(e.getMessage().contains("Unplug it"), e.getMessage());
            assertEquals(List.of("control", "clearHalt", "clearHalt", "reset", "close"), bus.remedies);
        }
    }

    @Test
    void sequenceNumber_changesWithEveryCommand_andWraps() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            for (int i = 0; i < 300; i++) {
                card.transmit(Bench.echo(1));
            }
            List<HostCommand> commands = bench.device.commands();
            for (int i = 1; i < commands.size(); i++) {
                assertEquals(
                        (commands.get(i - 1).sequence() + 1) % 256,
                        commands.get(i).sequence());
            }
        }
    }
}
