package org.ccid4j.usb.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;

/**
 * A connection over an API that runs transfers in the background, and cannot cancel a read without losing what it had
 * received. So bulk reads are asked for packet by packet, and those that a timeout leaves pending serve the next read.
 */
public abstract class QueuedConnection implements UsbConnection {
    /** Linux allows a standard request 5 s. */
    protected static final Duration REQUEST_LIMIT = Duration.ofSeconds(6);

    private static final Duration CANCEL_WAIT = Duration.ofMillis(250);
    /** A pulled plug first shows as a bus error. The hub tells of it at its next poll, at most 255 ms later. */
    private static final Duration UNPLUG_DELAY = Duration.ofMillis(300);

    protected final Transfers transfers;

    private final int maxPacketsAhead;
    private final Map<Integer, Deque<Transfer>> reads = new HashMap<>();
    private final Set<Integer> halted = ConcurrentHashMap.newKeySet();
    private final List<Watch> watches = new CopyOnWriteArrayList<>();

    protected QueuedConnection(Object device, int maxPacketsAhead) {
        this.transfers = new Transfers(device);
        this.maxPacketsAhead = maxPacketsAhead;
        transfers.onLoss(cause -> watches.forEach(watch -> watch.fail(cause)));
    }

    /** Starts {@code transfer}, whose end is reported to {@link #transfers}. */
    protected abstract void submit(Transfer transfer) throws ReaderException;

    /** Asks for {@code transfer} to end as cancelled, if that is still possible. It does not wait. */
    protected abstract void cancel(Transfer transfer) throws ReaderException;

    /** Frees everything. It is called once, after blocked calls were told to end. */
    protected abstract void release();

    @Override
    public final void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = begin(timeout);
        complete(start(Transfer.write(endpoint, data)), deadline);
    }

    @Override
    public final int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        return collect(endpoint, buffer, begin(timeout));
    }

    /** Both transfers start together, so that over a network a command costs one round trip. */
    @Override
    public final int exchange(UsbEndpoint out, byte[] data, UsbEndpoint in, byte[] buffer, Duration timeout)
            throws ReaderException {
        Deadline deadline = begin(timeout);
        Transfer write = start(Transfer.write(out, data));
        askFor(in, buffer.length);
        complete(write, deadline);
        return collect(in, buffer, deadline);
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = begin(timeout);
        Transfer transfer = start(Transfer.control(request, data));
        complete(transfer, deadline);
        System.arraycopy(transfer.data(), 0, data, 0, transfer.moved);
        return transfer.moved;
    }

    @Override
    public final void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        Watch watch = new Watch(endpoint, listener);
        watches.add(watch);
        try {
            watch.ask();
        } catch (ReaderException e) {
            watches.remove(watch);
            throw e;
        }
    }

    /** A bare request restarts only the device's data toggle, so an endpoint that was not seen to halt is left alone. */
    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        transfers.checkOpen();
        if (halted.contains(endpoint.address())) {
            requestClearHalt(endpoint);
        }
    }

    @Override
    public final void close() {
        watches.clear();
        if (transfers.close()) {
            release();
        }
    }

    protected final void requestClearHalt(UsbEndpoint endpoint) throws ReaderException {
        dropReads(endpoint.address());
        control(SetupPacket.clearHalt(endpoint), new byte[0], REQUEST_LIMIT);
        halted.remove(endpoint.address());
    }

    /** Cancels every read, and ends listening without a word. */
    protected final void dropAllReads() throws ReaderException {
        for (Watch watch : watches) {
            watch.stop();
        }
        for (int endpoint : new ArrayList<>(reads.keySet())) {
            dropReads(endpoint);
        }
    }

    protected final Deadline begin(Duration timeout) throws ReaderException {
        transfers.checkOpen();
        if (Thread.currentThread().isInterrupted()) {
            throw UsbErrors.interrupted(transfers.device());
        }
        return Deadline.after(timeout);
    }

    private Transfer start(Transfer transfer) throws ReaderException {
        submit(transfer);
        return transfer;
    }

    private Deque<Transfer> askFor(UsbEndpoint endpoint, int length) throws ReaderException {
        Deque<Transfer> ahead = reads.computeIfAbsent(endpoint.address(), address -> new ArrayDeque<>());
        while (ahead.size() < maxPacketsAhead && ahead.size() * endpoint.packetSize() < length) {
            ahead.add(start(Transfer.readPacket(endpoint, null)));
        }
        return ahead;
    }

    private int collect(UsbEndpoint endpoint, byte[] buffer, Deadline deadline) throws ReaderException {
        int filled = 0;
        while (filled < buffer.length) {
            Deque<Transfer> ahead = askFor(endpoint, buffer.length - filled);
            if (!transfers.await(ahead.element(), deadline)) {
                if (filled == 0) {
                    throw UsbErrors.timeout(transfers.device(), endpoint.address());
                }
                break;
            }
            Transfer packet = ahead.remove();
            check(packet);
            if (packet.moved > buffer.length - filled) {
                throw UsbErrors.overflow(transfers.device(), endpoint.address());
            }
            System.arraycopy(packet.data(), 0, buffer, filled, packet.moved);
            filled += packet.moved;
            if (packet.moved < endpoint.packetSize()) {
                break;
            }
        }
        return filled;
    }

    private void dropReads(int endpoint) throws ReaderException {
        Deque<Transfer> ahead = reads.remove(endpoint);
        if (ahead != null) {
            withdraw(new ArrayList<>(ahead));
        }
    }

    /** Whether they have all ended. */
    private boolean withdraw(List<Transfer> pending) throws ReaderException {
        for (Transfer transfer : pending) {
            cancel(transfer);
        }
        Deadline deadline = Deadline.after(CANCEL_WAIT);
        boolean ended = true;
        for (Transfer transfer : pending) {
            ended &= transfers.await(transfer, deadline);
        }
        return ended;
    }

    private void complete(Transfer transfer, Deadline deadline) throws ReaderException {
        try {
            if (!transfers.await(transfer, deadline) && !withdraw(List.of(transfer))) {
                throw UsbErrors.timeout(transfers.device(), transfer.endpoint());
            }
        } catch (ReaderInterruptedException e) {
            cancel(transfer);
            throw e;
        }
        check(transfer);
    }

    private void check(Transfer transfer) throws ReaderException {
        if (transfer.status == Transfer.Status.FAILED) {
            transfers.await(Transfer.none(), Deadline.after(UNPLUG_DELAY));
        }
        if (transfer.status != Transfer.Status.DONE) {
            throw failureOf(transfer);
        }
    }

    private ReaderException failureOf(Transfer transfer) {
        Object device = transfers.device();
        if (transfer.status == Transfer.Status.STALLED) {
            halted.add(transfer.endpoint());
        }
        return switch (transfer.status) {
            case CANCELLED -> UsbErrors.timeout(device, transfer.endpoint());
            case STALLED -> UsbErrors.stalled(device, transfer.endpoint());
            case OVERFLOW -> UsbErrors.overflow(device, transfer.endpoint());
            case GONE -> UsbErrors.gone(device);
            default -> UsbErrors.busFault(device, transfer.endpoint(), "I/O error");
        };
    }

    /** Keeps one read pending on an interrupt endpoint, for as long as it is among the watches. */
    private final class Watch {
        private final UsbEndpoint endpoint;
        private final InterruptListener listener;
        private Transfer current = Transfer.none();

        Watch(UsbEndpoint endpoint, InterruptListener listener) {
            this.endpoint = endpoint;
            this.listener = new SafeListener(listener);
        }

        synchronized void ask() throws ReaderException {
            if (watches.contains(this)) {
                current = start(Transfer.readPacket(endpoint, this::deliver));
            }
        }

        void stop() throws ReaderException {
            Transfer last;
            synchronized (this) {
                watches.remove(this);
                last = current;
            }
            withdraw(List.of(last));
        }

        void fail(ReaderException cause) {
            if (watches.remove(this)) {
                listener.onFailure(cause);
            }
        }

        private void deliver(Transfer packet) {
            if (packet.status != Transfer.Status.DONE) {
                fail(failureOf(packet));
                return;
            }
            if (packet.moved > 0 && watches.contains(this)) {
                listener.onPacket(Bytes.copyOfRange(packet.data(), 0, packet.moved));
            }
            try {
                ask();
            } catch (ReaderException e) {
                fail(e);
            }
        }
    }
}
