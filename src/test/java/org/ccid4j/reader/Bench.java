package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;

/** An open simulated reader whose ISO 14443-4 card echoes data and notes what it ran. */
final class Bench implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(20);
    static final int XFR_BLOCK = 0x6F;

    final SimulatedReader device;
    final Simulator bus;
    final Readers readers;
    final Reader reader;
    final List<Bytes> ran = new CopyOnWriteArrayList<>();

    Bench(String model) throws ReaderException {
        device = SimulatedReader.of(model);
        bus = Simulator.of(device);
        readers = Readers.of(bus);
        reader = readers.open();
    }

    static CommandApdu echo(int... data) {
        return CommandApdu.of(0x80, 0xD2, 0, 0).withData(Bytes.of(data));
    }

    SimulatedCard echoCard() {
        return SimulatedCard.iso14443a(command -> {
            Bytes data = CommandApdu.tryParse(command).orElseThrow().data();
            ran.add(data);
            return data.concat(Bytes.hex("9000"));
        });
    }

    Card tap() throws ReaderException {
        return tap(echoCard());
    }

    Card tap(SimulatedCard card) throws ReaderException {
        device.tap(card);
        return reader.awaitCard(PATIENCE);
    }

    /** Runs {@code call} on a thread of its own, and returns once that thread is blocked or done. */
    static <T> Blocked<T> block(Callable<T> call) {
        FutureTask<T> task = new FutureTask<>(call);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        while (!Set.of(Thread.State.WAITING, Thread.State.TIMED_WAITING, Thread.State.TERMINATED)
                .contains(thread.getState())) {
            Thread.yield();
        }
        return new Blocked<>(thread, task);
    }

    record Blocked<T>(Thread thread, Future<T> result) {
        Throwable failure() {
            return assertThrows(ExecutionException.class, result::get).getCause();
        }
    }

    @Override
    public void close() {
        readers.close();
    }
}
