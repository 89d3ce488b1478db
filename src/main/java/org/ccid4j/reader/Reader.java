package org.ccid4j.reader;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.Subscription;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.internal.CcidDevice;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/**
 * An open reader. Safe for use by several threads: it runs one command at a time. Every call that blocks has a
 * deadline, and ends with {@link ReaderInterruptedException} if its thread is interrupted.
 */
public final class Reader implements AutoCloseable {
    private final ReaderInfo info;
    private final CcidDevice device;
    private final List<Slot> slots;
    private final Resources watchers = new Resources();
    private final Consumer<Reader> onClose;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile Duration timeout;

    /**
     * Calls that belong together.
     *
     * @param <T> their result
     */
    @FunctionalInterface
    public interface Sequence<T extends @Nullable Object> {
        T run() throws ReaderException;
    }

    Reader(ReaderInfo info, CcidDevice device, Duration timeout, Consumer<Reader> onClose) {
        this.info = info;
        this.device = device;
        this.timeout = timeout;
        this.onClose = onClose;
        List<Slot> usable = new ArrayList<>();
        for (SlotDriver driver : device.slots()) {
            usable.add(new Slot(this, driver));
        }
        this.slots = List.copyOf(usable);
    }

    public ReaderInfo info() {
        return info;
    }

    /** The slots that can be used, across all interfaces. */
    public List<Slot> slots() {
        return slots;
    }

    /** The first slot that is no SAM. */
    public Slot slot() {
        for (Slot slot : slots) {
            if (slot.info().kind() != SlotKind.SAM) {
                return slot;
            }
        }
        return slots.get(0);
    }

    /**
     * A slot by its number or its label, such as {@code picc} or {@code sam1}.
     *
     * @throws IllegalArgumentException if there is none; the message lists those that there are
     */
    public Slot slot(String selector) {
        List<String> choices = new ArrayList<>();
        for (Slot slot : slots) {
            String number = String.valueOf(slot.info().index());
            if (selector.equals(number) || selector.equalsIgnoreCase(slot.info().label())) {
                return slot;
            }
            choices.add(number + " (" + slot.info().label() + ")");
        }
        throw new IllegalArgumentException(
                info + " has no slot '" + Text.printable(selector) + "', only " + String.join(", ", choices));
    }

    /** {@link Slot#awaitCard} on {@link #slot()}. */
    public Card awaitCard(Duration timeout) throws ReaderException {
        return slot().awaitCard(timeout);
    }

    /** Reports the cards of every slot that is no SAM, starting with those that are there now. */
    public Subscription watch(ReaderListener listener) throws ReaderException {
        CardWatcher watcher = new CardWatcher(this, new GuardedListener(listener));
        Subscription subscription = watchers.add(watcher, info.toString());
        watcher.start();
        return subscription;
    }

    /** Runs {@code sequence} with no other thread's command in between, as authenticating and reading need. */
    public <T extends @Nullable Object> T exclusively(Sequence<T> sequence) throws ReaderException {
        device.gate().enter(deadline());
        try {
            return sequence.run();
        } finally {
            device.gate().leave();
        }
    }

    /** How long a call that is given no timeout may take, time extensions and waiting for other threads included. */
    public Duration timeout() {
        return timeout;
    }

    public void setTimeout(Duration timeout) {
        this.timeout = checkTimeout(timeout);
    }

    /** False once the reader is closed, or known to be unplugged. */
    public boolean isOpen() {
        return device.gate().isOpen();
    }

    /** Ends blocked calls and listeners, powers the cards off, and gives the reader back to its kernel driver. */
    @Override
    public void close() {
        boolean first = closed.compareAndSet(false, true);
        device.close();
        watchers.close();
        if (first) {
            onClose.accept(this);
        }
    }

    @Override
    public String toString() {
        return info.toString();
    }

    CcidDevice device() {
        return device;
    }

    Deadline deadline() {
        return Deadline.after(timeout);
    }

    static Duration checkTimeout(Duration timeout) {
        if (timeout.isNegative() || timeout.isZero()) {
            throw new IllegalArgumentException("a timeout must be positive, not " + Text.seconds(timeout));
        }
        return timeout;
    }
}
