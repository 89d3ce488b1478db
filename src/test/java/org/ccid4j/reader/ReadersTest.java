package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.ccid4j.Bytes;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadersTest {
    private final SimulatedReader left = SimulatedReader.acr122u();
    private final SimulatedReader right = SimulatedReader.acr122u();

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void portPath_tellsIdenticalReadersApart_inAnyOrder(boolean leftFirst) throws Exception {
        Simulator bus = Simulator.of();
        bus.plug(leftFirst ? "1-1.2" : "1-1.20", leftFirst ? left : right);
        bus.plug(leftFirst ? "1-1.20" : "1-1.2", leftFirst ? right : left);
        left.tap(SimulatedCard.of("classic1k"));
        try (Readers readers = Readers.of(bus)) {
            assertTrue(readers.open("1-1.2").slot().isCardPresent());
            assertFalse(readers.open("1-1.20").slot().isCardPresent());
            Exception e = assertThrows(AmbiguousReaderException.class, () -> readers.select("acr122"));
            assertTrue(e.getMessage().contains("1-1.2 ") && e.getMessage().contains("1-1.20 "), e.getMessage());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"072f:2303", "ACR1552U", "1552", "1-2"})
    void select_takesAnIdANameOrAPort(String selector) throws Exception {
        try (Readers readers = Readers.of(Simulator.of(left, SimulatedReader.acr1552u()))) {
            assertEquals("1-2", readers.select(selector).portPath());
        }
    }

    @Test
    void bootloader_isLeftAlone() throws Exception {
        Bytes descriptor = Readers.of(Simulator.of(left))
                .select()
                .slots()
                .get(0)
                .descriptor()
                .bytes();
        try (Readers readers = Readers.of(Simulator.of(SimulatedReader.generic(0x072F, 0x2302, descriptor)))) {
            assertThrows(NoReaderException.class, readers::select);
        }
    }

    @Test
    void open_ofAHeldReader_isBusyUntilItIsClosed() throws Exception {
        Simulator bus = Simulator.of(left);
        try (Readers first = Readers.of(bus);
                Readers second = Readers.of(bus)) {
            Reader held = first.open();
            assertThrows(ReaderBusyException.class, first::open);
            assertThrows(ReaderBusyException.class, second::open);
            held.close();
            assertTrue(second.open().isOpen());
        }
    }

    @Test
    void unplug_endsABlockedWait_andTheReaderOpensAgain() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Bench.Blocked<Card> wait = Bench.block(() -> bench.reader.awaitCard(Duration.ofDays(1)));
            bench.bus.unplug(bench.device);
            assertInstanceOf(ReaderGoneException.class, wait.failure());
            bench.bus.plug(bench.device);
            bench.device.tap(bench.echoCard());
            assertTrue(bench.readers
                    .open()
                    .awaitCard(Bench.PATIENCE)
                    .transmit(Bench.echo(1))
                    .isSuccess());
        }
    }

    @Test
    void unplug_inMidCommand_saysTheOutcomeIsUnknown() throws Exception {
        try (Bench bench = new Bench("acr1552u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.unplug().at(1));
            Exception e = assertThrows(ReaderGoneException.class, () -> card.transmit(Bench.echo(1)));
            assertTrue(e.getMessage().contains("unknown"), e.getMessage());
            assertFalse(bench.reader.isOpen());
            bench.reader.close();
            assertThrows(ReaderGoneException.class, () -> card.transmit(Bench.echo(2)));
        }
    }

    @Test
    void close_refusesOtherThreadsBeforeItPowersTheCardOff() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            List<Bench.Blocked<ResponseApdu>> refused = new ArrayList<>();
            bench.device.inject(Fault.rewrite((powerOff, reply) -> {
                refused.add(Bench.block(() -> card.transmit(Bench.echo(1))));
                refused.removeIf(call -> !call.result().isDone());
                return reply;
            }));
            bench.reader.close();
            assertEquals(1, refused.size());
            assertInstanceOf(ReaderClosedException.class, refused.get(0).failure());
        }
    }

    @Test
    void close_endsATransferAndAWait() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.lostReply());
            Bench.Blocked<Boolean> wait = Bench.block(() -> card.awaitRemoval(Duration.ofDays(1)));
            Bench.Blocked<ResponseApdu> transfer = Bench.block(() -> card.transmit(Bench.echo(1), Duration.ofDays(1)));
            bench.reader.close();
            assertInstanceOf(ReaderClosedException.class, transfer.failure());
            assertInstanceOf(ReaderClosedException.class, wait.failure());
        }
    }

    @Test
    void interrupt_endsATransfer_andLeavesTheReaderUsable() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Card card = bench.tap();
            bench.device.inject(Fault.lostReply().at(1));
            Bench.Blocked<ResponseApdu> transfer = Bench.block(() -> card.transmit(Bench.echo(1), Duration.ofDays(1)));
            transfer.thread().interrupt();
            assertInstanceOf(ReaderInterruptedException.class, transfer.failure());
            assertEquals(Bytes.of(2), card.transmit(Bench.echo(2)).data());
        }
    }

    @Test
    void interrupt_endsAWait() throws Exception {
        try (Bench bench = new Bench("acr122u")) {
            Bench.Blocked<Card> wait = Bench.block(() -> bench.reader.awaitCard(Duration.ofDays(1)));
            wait.thread().interrupt();
            assertInstanceOf(ReaderInterruptedException.class, wait.failure());
        }
    }

    @Test
    void stalledReader_delaysNoneOfThirtyOneOthers() throws Exception {
        Simulator bus = Simulator.of();
        for (int i = 0; i < 32; i++) {
            bus.plug(SimulatedReader.of("acr122u:iso14443a"));
        }
        try (Readers readers = Readers.of(bus)) {
            Card stuck = readers.open("1-1").awaitCard(Bench.PATIENCE);
            bus.readers().get(0).inject(Fault.lostReply());
            Bench.Blocked<ResponseApdu> stalled = Bench.block(() -> stuck.transmit(Bench.echo(0), Duration.ofDays(1)));
            List<Future<Bytes>> answers = new ArrayList<>();
            for (int i = 2; i <= 32; i++) {
                int n = i;
                answers.add(Bench.block(() -> readers.open("1-" + n)
                                .awaitCard(Bench.PATIENCE)
                                .transmit(Bench.echo(n))
                                .data())
                        .result());
            }
            for (int i = 2; i <= 32; i++) {
                assertEquals(Bytes.of(i), answers.get(i - 2).get());
            }
            assertFalse(stalled.result().isDone());
        }
    }
}
