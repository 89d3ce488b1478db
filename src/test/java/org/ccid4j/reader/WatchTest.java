package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WatchTest {
    private final SimulatedReader device = SimulatedReader.acr1222l();
    private final Simulator bus = Simulator.of(device);
    private final Readers readers = Readers.of(bus);
    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
    private final ReaderListener recorder = new ReaderListener() {
        @Override
        public void cardArrived(Card card) throws ReaderException {
            events.add("arrived " + card.uid());
        }

        @Override
        public void cardRemoved(Card card) {
            events.add("removed");
        }

        @Override
        public void readerAttached(Reader reader) {
            events.add("attached");
        }

        @Override
        public void readerDetached(ReaderInfo reader) {
            events.add("detached");
        }

        @Override
        public void failed(Exception cause) {
            events.add(cause.getClass().getSimpleName());
        }
    };

    @AfterEach
    void close() {
        readers.close();
    }

    private void tap(String uid) {
        device.tap(SimulatedCard.of("classic1k").withUid(Bytes.hex(uid)));
    }

    private void expect(String... expected) throws InterruptedException {
        for (String event : expected) {
            assertEquals(event, events.take());
        }
    }

    @Test
    void watch_followsTapSwapLiftUnplugAndReplug_andNeverReportsTheSam() throws Exception {
        readers.watch(recorder);
        expect("attached");
        tap("01020304");
        expect("arrived 01020304");
        tap("05060708");
        expect("removed", "arrived 05060708");
        bus.unplug(device);
        expect("removed", "detached");
        bus.plug(device);
        expect("attached", "arrived 05060708");
        device.lift();
        expect("removed");
    }

    @Test
    void watch_takesABusyReaderOnceItIsFree() throws Exception {
        try (Readers other = Readers.of(bus)) {
            other.open();
            readers.watch(recorder);
            expect("ReaderBusyException");
        }
        expect("attached");
    }

    @Test
    void listenerThatThrowsOrBlocks_harmsNoOther() throws Exception {
        Reader reader = readers.open();
        Semaphore thrown = new Semaphore(0);
        CountDownLatch end = new CountDownLatch(1);
        reader.watch(card -> {
            thrown.release();
            throw new IllegalStateException("a listener's bug");
        });
        reader.watch(card -> end.await());
        reader.watch(recorder);
        tap("01020304");
        expect("arrived 01020304");
        thrown.acquire();
        tap("05060708");
        expect("removed", "arrived 05060708");
        thrown.acquire();
        end.countDown();
    }

    @Test
    void close_joinsTheListenersThread() throws Exception {
        BlockingQueue<Thread> threads = new LinkedBlockingQueue<>();
        readers.watch(card -> threads.add(Thread.currentThread()));
        tap("01020304");
        Thread thread = threads.take();
        assertTrue(thread.isDaemon());
        readers.close();
        assertFalse(thread.isAlive());
    }

    @Test
    void listener_mayCloseItsOwnReaders() throws Exception {
        readers.watch(card -> {
            readers.close();
            events.add("closed");
        });
        tap("01020304");
        expect("closed");
        assertThrows(ReaderClosedException.class, readers::list);
    }

    @Test
    void watchList_reportsEachChange() throws Exception {
        readers.watchList(list -> events.add(list.size() + " readers"));
        expect("1 readers");
        bus.unplug(device);
        expect("0 readers");
    }
}
