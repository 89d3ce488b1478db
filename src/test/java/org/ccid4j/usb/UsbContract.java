package org.ccid4j.usb;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;

/** What {@link UsbConnection} and its kin promise, as checks that every back end runs. The frames are from CCID 1.1. */
public final class UsbContract implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final ControlRequest GET_DEVICE_DESCRIPTOR = new ControlRequest(0x80, 6, 0x0100, 0);
    private static final int SLOT_STATUS = 0x81;

    /** One promise. */
    public enum Clause {
        DESCRIPTORS(UsbContract::descriptors),
        CONTROL(UsbContract::control),
        TIMEOUT_LOSES_NOTHING(UsbContract::timeoutLosesNothing),
        ZERO_LENGTH_PACKET(UsbContract::zeroLengthPacket),
        STALL(UsbContract::stall),
        INTERRUPT_ENDPOINT(UsbContract::interruptEndpoint),
        THREAD_INTERRUPTION(UsbContract::threadInterruption),
        CLOSE(UsbContract::closing),
        SECOND_CLAIM(UsbContract::secondClaim),
        RESET(UsbContract::reset),
        MESSAGE_LENGTHS(UsbContract::messageLengths),
        UNPLUG(UsbContract::unplug);

        private final Check check;

        Clause(Check check) {
            this.check = check;
        }
    }

    private interface Check {
        void run(UsbContract contract) throws Exception;
    }

    private final Rig rig;
    private final SimulatedReader reader = SimulatedReader.acr1552u();
    private final BlockingQueue<Object> heard = new LinkedBlockingQueue<>();
    private final byte[] buffer = new byte[256];
    private final UsbEndpoint in;
    private final UsbEndpoint out;
    private final UsbEndpoint interrupt;
    private UsbDevice device;
    private UsbConnection connection;
    private int sequence;

    public UsbContract(Rig rig) throws Exception {
        this.rig = rig;
        plug();
        List<UsbEndpoint> endpoints = UsbInterface.listOf(device.info()).get(0).endpoints();
        in = find(endpoints, UsbEndpoint.Type.BULK, true);
        out = find(endpoints, UsbEndpoint.Type.BULK, false);
        interrupt = find(endpoints, UsbEndpoint.Type.INTERRUPT, true);
    }

    public void check(Clause clause) throws Exception {
        heard.clear();
        open();
        try {
            clause.check.run(this);
        } finally {
            connection.close();
            reader.clearFaults();
            reader.lift();
        }
    }

    @Override
    public void close() {
        rig.simulator().unplug(reader);
    }

    /** Polls, for a condition that gives no signal. */
    public static void await(Callable<Boolean> condition) throws Exception {
        Deadline deadline = Deadline.after(PATIENCE);
        while (!condition.call()) {
            assertFalse(deadline.hasPassed(), "the condition never came true");
            LockSupport.parkNanos(2_000_000);
        }
    }

    private void descriptors() throws Exception {
        UsbDeviceInfo truth = rig.simulator().devices().get(0).info();
        assertEquals(truth.descriptors(), device.info().descriptors());
        assertEquals(truth.strings(), device.info().strings());
        assertEquals(device.info(), listed().orElseThrow().info(), "an open device stays listed");
    }

    private void control() throws Exception {
        assertEquals(18, connection.control(GET_DEVICE_DESCRIPTOR, buffer, PATIENCE));
        assertEquals(device.info().descriptors().slice(0, 18), Bytes.copyOfRange(buffer, 0, 18));
        assertThrows(
                UsbStallException.class,
                () -> connection.control(new ControlRequest(0xC0, 0x77, 0, 0), buffer, PATIENCE));
        assertEquals(0, connection.control(new ControlRequest(0x02, 1, 0, out.address()), new byte[0], PATIENCE));
    }

    private void timeoutLosesNothing() throws Exception {
        assertThrows(ReaderTimeoutException.class, () -> connection.read(in, buffer, Duration.ZERO));
        assertThrows(ReaderTimeoutException.class, () -> connection.read(in, buffer, Duration.ofMillis(5)));
        assertAnswers();
        if (rig.keepsDataOfCancelledReads()) {
            reader.inject(Fault.paddedReply());
            reader.inject(Fault.unterminatedReply());
            connection.write(out, getSlotStatus(), PATIENCE);
            await(this::readsSomething);
            assertIsStatus(10);
        }
    }

    private boolean readsSomething() throws ReaderException {
        try {
            assertEquals(in.packetSize(), connection.read(in, buffer, Duration.ofMillis(1)));
            return true;
        } catch (ReaderTimeoutException notYet) {
            return false;
        }
    }

    private void zeroLengthPacket() throws Exception {
        Bytes packet = Bytes.of(IntStream.range(0, in.packetSize()).toArray());
        reader.inject(Fault.rewrite((command, reply) -> packet));
        connection.write(out, getSlotStatus(), PATIENCE);
        byte[] one = new byte[in.packetSize()];
        assertEquals(one.length, connection.read(in, one, PATIENCE));
        assertEquals(packet, Bytes.of(one));
        assertEquals(0, connection.read(in, one, PATIENCE), "the zero-length packet");
    }

    private void stall() throws Exception {
        reader.inject(Fault.stall());
        assertThrows(UsbStallException.class, () -> connection.exchange(out, getSlotStatus(), in, buffer, PATIENCE));
        reader.clearFaults();
        connection.clearHalt(in);
        connection.clearHalt(out);
        assertAnswers();
    }

    private void interruptEndpoint() throws Exception {
        listen();
        for (int i = 0; i < 3; i++) {
            reader.tap(SimulatedCard.of("classic1k"));
            awaitHeard(Bytes.hex("5003")::equals);
            assertAnswers();
            reader.lift();
            awaitHeard(Bytes.hex("5002")::equals);
        }
    }

    private void threadInterruption() throws Exception {
        assertInstanceOf(ReaderInterruptedException.class, endBlockedCall(Thread::interrupt));
        assertAnswers();
    }

    private void closing() throws Exception {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        connection.close();
        open();
        listen();
        assertInstanceOf(ReaderClosedException.class, endBlockedCall(thread -> connection.close()));
        assertThrows(ReaderClosedException.class, this::assertAnswers);
        assertThrows(ReaderClosedException.class, () -> connection.claim(0));
        connection.close();
        assertFalse(heard.stream().anyMatch(ReaderException.class::isInstance), heard::toString);
        List<String> left = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> !before.contains(thread))
                .map(Thread::getName)
                .filter(name -> name.matches("ccid4j usb(ip)? (?!client|transfers).*"))
                .toList();
        assertEquals(List.of(), left);
        open();
        assertAnswers();
    }

    private void secondClaim() throws Exception {
        assertThrows(ReaderBusyException.class, () -> {
            try (UsbConnection second = device.open()) {
                second.claim(0);
            }
        });
        assertAnswers();
    }

    private void reset() throws Exception {
        listen();
        reader.inject(Fault.wedge().at(1));
        connection.write(out, getSlotStatus(), PATIENCE);
        assertThrows(ReaderTimeoutException.class, () -> connection.write(out, getSlotStatus(), Duration.ofMillis(5)));
        try {
            connection.reset();
        } catch (NotSupportedException e) {
            assertTrue(e.getMessage().contains("Plug it in again"), e.getMessage());
            replug();
        }
        assertFalse(heard.stream().anyMatch(ReaderException.class::isInstance), heard::toString);
        assertAnswers();
    }

    /** Through the driver: commands and replies on both sides of one and two packets, and a chain. */
    private void messageLengths() throws Exception {
        connection.close();
        reader.tap(SimulatedCard.of("iso14443a"));
        try (Readers readers = Readers.of(new OneDevice(device))) {
            Card card = readers.open().awaitCard(PATIENCE);
            for (int length : new int[] {1, 48, 49, 50, 51, 52, 53, 112, 113, 114, 115, 116, 117, 255, 2000}) {
                Bytes data =
                        Bytes.of(IntStream.range(0, length).map(i -> i & 0xFF).toArray());
                Bytes command = length < 256
                        ? Bytes.of(0x80, 1, 0, 0, length).concat(data)
                        : Bytes.of(0x80, 1, 0, 0, 0, length >> 8, length & 0xFF)
                                .concat(data)
                                .concat(Bytes.of(0, 0));
                assertEquals(data.concat(Bytes.hex("9000")), card.transmit(command));
            }
        }
    }

    private void unplug() throws Exception {
        listen();
        UsbDevice old = device;
        assertInstanceOf(
                ReaderGoneException.class,
                endBlockedCall(thread -> rig.simulator().unplug(reader)));
        awaitHeard(ReaderGoneException.class::isInstance);
        assertThrows(ReaderGoneException.class, this::assertAnswers);
        replug();
        assertNotEquals(old.info(), device.info());
        assertAnswers();
        connection.close();
        assertThrows(ReaderGoneException.class, () -> old.open().close());
    }

    private void replug() throws Exception {
        connection.close();
        rig.simulator().unplug(reader);
        await(() -> listed().isEmpty());
        plug();
        open();
    }

    private void plug() throws Exception {
        rig.simulator().plug(reader);
        rig.attach();
        await(() -> listed().isPresent());
        device = listed().orElseThrow();
    }

    private Optional<UsbDevice> listed() throws ReaderException {
        return rig.bus().devices().stream()
                .filter(each -> each.info().usbId().equals("072F:2303"))
                .findFirst();
    }

    private void open() throws ReaderException {
        connection = device.open();
        connection.claim(0);
    }

    private void listen() throws ReaderException {
        connection.listen(interrupt, new InterruptListener() {
            @Override
            public void onPacket(Bytes packet) {
                heard.add(packet);
            }

            @Override
            public void onFailure(ReaderException cause) {
                heard.add(cause);
            }
        });
    }

    private void awaitHeard(Predicate<Object> wanted) throws InterruptedException {
        Object next;
        do {
            next = heard.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            assertNotNull(next, "the listener was not told");
        } while (!wanted.test(next));
    }

    /** What an exchange fails with when {@code ending} happens while it waits for a reply that never comes. */
    private Throwable endBlockedCall(Consumer<Thread> ending) throws Exception {
        reader.inject(Fault.lostReply());
        long faults = reader.faultCount();
        FutureTask<Integer> call =
                new FutureTask<>(() -> connection.exchange(out, getSlotStatus(), in, buffer, Duration.ofHours(1)));
        Thread thread = new Thread(call);
        thread.start();
        await(() -> reader.faultCount() > faults);
        ending.accept(thread);
        reader.clearFaults();
        return assertThrows(ExecutionException.class, () -> call.get(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .getCause();
    }

    private byte[] getSlotStatus() {
        return Bytes.of(0x65, 0, 0, 0, 0, 0, ++sequence & 0xFF, 0, 0, 0).toArray();
    }

    private void assertAnswers() throws ReaderException {
        assertIsStatus(connection.exchange(out, getSlotStatus(), in, buffer, PATIENCE));
    }

    private void assertIsStatus(int length) {
        assertEquals(10, length);
        assertEquals(Bytes.of(SLOT_STATUS, 0, 0, 0, 0, 0, sequence & 0xFF), Bytes.copyOfRange(buffer, 0, 7));
    }

    private static UsbEndpoint find(List<UsbEndpoint> endpoints, UsbEndpoint.Type type, boolean isIn) {
        return endpoints.stream()
                .filter(each -> each.type() == type && each.isIn() == isIn)
                .findFirst()
                .orElseThrow();
    }

    private record OneDevice(UsbDevice device) implements UsbBus {
        @Override
        public List<UsbDevice> devices() {
            return List.of(device);
        }

        @Override
        public void close() {}
    }
}
