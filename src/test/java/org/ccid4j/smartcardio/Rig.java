package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import javax.smartcardio.Card;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.TerminalFactory;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.junit.jupiter.api.function.Executable;

/** The provider on a simulated bus. */
final class Rig implements AutoCloseable {
    /** Longer than any test should take. */
    static final long LONG = 30_000;

    final Simulator bus;
    final Readers readers;
    final TerminalFactory factory;
    final CardTerminals terminals;

    Rig(SimulatedReader... devices) throws NoSuchAlgorithmException {
        this(Simulator.of(devices));
    }

    Rig(Simulator bus) throws NoSuchAlgorithmException {
        this(bus, bus);
    }

    /** The provider sees {@code bus} through {@code view}. */
    Rig(Simulator bus, UsbBus view) throws NoSuchAlgorithmException {
        this.bus = bus;
        readers = Readers.of(view);
        factory = TerminalFactory.getInstance("PC/SC", null, new CcidProvider(readers));
        terminals = factory.terminals();
    }

    CardTerminal terminal() throws CardException {
        return terminals.list().get(0);
    }

    List<String> names() throws CardException {
        return terminals.list().stream().map(CardTerminal::getName).toList();
    }

    @Override
    public void close() {
        readers.close();
    }

    static String send(Card card, String apdu) throws CardException {
        return Bytes.of(card.getBasicChannel()
                        .transmit(new CommandAPDU(Bytes.hex(apdu).toArray()))
                        .getBytes())
                .toString();
    }

    /** Starts {@code wait} on another thread, and returns once that sleeps for news. */
    static <T> Waiter<T> asleepIn(Callable<T> wait) {
        FutureTask<T> task = new FutureTask<>(wait);
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
        while (!sleepsForNews(thread)) {
            assertFalse(task.isDone(), "the call returned without waiting");
            Thread.yield();
        }
        return new Waiter<>(thread, task);
    }

    static boolean sleepsForNews(Thread thread) {
        return thread.getState() == Thread.State.TIMED_WAITING
                && Arrays.stream(thread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals(News.class.getName()));
    }

    record Waiter<T>(Thread thread, FutureTask<T> task) {
        T result() throws Exception {
            try {
                return task.get(LONG, TimeUnit.MILLISECONDS);
            } catch (ExecutionException e) {
                throw (Exception) e.getCause();
            }
        }
    }

    /** Checks the name in both places where programs look for it, and returns the message. */
    static String assertFails(String scardName, Executable call) {
        CardException failure = assertThrows(CardException.class, call);
        assertEquals(scardName, failure.getCause().getMessage(), failure::getMessage);
        assertTrue(failure.getMessage().contains(scardName), failure::getMessage);
        return failure.getMessage();
    }
}
