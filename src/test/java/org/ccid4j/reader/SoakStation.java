package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;

/** One reader of the soak, kept open by a listener as a long-running program would. */
final class SoakStation implements ReaderListener {
    private static final Duration TIMEOUT = Duration.ofMillis(100);
    private static final int EXCHANGES_PER_MISCHIEF = 200;
    private static final Bytes T1_ATR = Bytes.hex("3B808131FE458B");
    private static final List<String> MISCHIEF = List.of(
            "delay=5",
            "delay=150",
            "time-extension=1",
            "lost",
            "duplicate",
            "truncated",
            "padded",
            "split",
            "unterminated",
            "wrong-sequence",
            "stall",
            "wedge",
            "hardware-error",
            "card-removal",
            "unplug",
            "block-corrupted",
            "block-repeated",
            "block-rejected",
            "block-wait=2",
            "block-size=64",
            "swap",
            "lift",
            "pull");

    private final SimulatedReader device;
    private final Simulator bus;
    private final SoakLedger ledger;
    private final String port;
    private final AtomicInteger cards = new AtomicInteger();
    private final ThreadLocal<Map.Entry<Card, Integer>> lastCard = new ThreadLocal<>();
    private Reader reader;

    SoakStation(String model, Simulator bus, SoakLedger ledger) {
        this.device = SimulatedReader.of(model);
        this.bus = bus;
        this.ledger = ledger;
        this.port = "1-" + (bus.readers().size() + 1);
        bus.plug(port, device);
        presentNewCard();
    }

    void watch(Readers readers) throws ReaderException {
        readers.watch(port, this);
    }

    @Override
    public synchronized void readerAttached(Reader attached) {
        attached.setTimeout(TIMEOUT);
        reader = attached;
        notifyAll();
    }

    @Override
    public void cardArrived(Card card) {}

    void exchange(int id, SplittableRandom random) throws InterruptedException {
        if (random.nextInt(EXCHANGES_PER_MISCHIEF) == 0) {
            strike(MISCHIEF.get(random.nextInt(MISCHIEF.size())), random);
        }
        byte[] payload = new byte[Integer.BYTES + random.nextInt(random.nextBoolean() ? 8 : 240)];
        random.nextBytes(payload);
        ByteBuffer.wrap(payload).putInt(id);
        try {
            Map.Entry<Card, Integer> last = lastCard.get();
            Card card = last != null ? last.getKey() : openReader().slot().connect();
            Bytes answer =
                    card.transmit(Bench.echo().withData(Bytes.of(payload))).requireSuccess("Echoing");
            assertEquals(Bytes.of(payload), answer.slice(Integer.BYTES), "the answer to another command");
            Integer serial = ByteBuffer.wrap(answer.toArray()).getInt();
            assertEquals(last != null ? last.getValue() : serial, serial, "a Card reached the next card");
            lastCard.set(Map.entry(card, serial));
            ledger.ended("answered");
        } catch (ReaderException e) {
            lastCard.remove();
            ledger.ended(e.getClass().getSimpleName());
            if (e instanceof NoCardException) {
                presentNewCard();
            }
        }
    }

    /** With the faults off, the reader must work again, with no help but plugging it in. */
    void settle() throws ReaderException, InterruptedException {
        device.clearFaults();
        presentNewCard();
        Reader settled = openReader();
        settled.setTimeout(Bench.PATIENCE);
        assertTrue(settled.awaitCard(Bench.PATIENCE).isValid());
        settled.setTimeout(TIMEOUT);
    }

    private synchronized Reader openReader() throws InterruptedException {
        while (reader == null || !reader.isOpen() || !bus.readers().contains(device)) {
            if (!bus.readers().contains(device)) {
                bus.plug(port, device);
            }
            wait(TIMEOUT.toMillis());
        }
        return reader;
    }

    /** One fault at a time: a reply that is cut short and then padded is one that no driver can tell from a good one. */
    private synchronized void strike(String kind, SplittableRandom random) {
        // A wedge costs seconds of recovery.
        if (kind.equals("wedge") && random.nextInt(8) != 0) {
            return;
        }
        ledger.struck(kind);
        device.clearFaults();
        switch (kind) {
            case "swap" -> presentNewCard();
            case "lift" -> removeCard();
            case "pull" -> bus.unplug(device);
            default -> device.inject(Fault.parse(kind + "@" + random.nextInt(1, 4), 0));
        }
    }

    private synchronized void presentNewCard() {
        Bytes serial = Bytes.of(ByteBuffer.allocate(Integer.BYTES)
                .putInt(cards.incrementAndGet())
                .array());
        UnaryOperator<Bytes> applet = apdu -> {
            Bytes payload = CommandApdu.tryParse(apdu).orElseThrow().data();
            ledger.cardRan(ByteBuffer.wrap(payload.toArray()).getInt());
            return serial.concat(payload).concat(Bytes.hex("9000"));
        };
        if (device.hasAntenna()) {
            device.tap(SimulatedCard.iso14443a(applet));
        } else {
            device.insert(0, SimulatedContactCard.of(T1_ATR, applet));
        }
    }

    private void removeCard() {
        if (device.hasAntenna()) {
            device.lift();
        } else {
            device.remove(0);
        }
    }
}
