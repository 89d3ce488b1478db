package org.ccid4j.usb.usbip;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.ccid4j.usb.internal.SafeListener;
import org.ccid4j.usb.internal.SetupPacket;
import org.ccid4j.usb.internal.UsbErrors;
import org.jspecify.annotations.Nullable;

/**
 * An imported device.
 *
 * <p>Linux's server drops what a cancelled read had received. So bulk reads are asked for packet by packet and never
 * cancelled: those that a timeout leaves pending serve the next read.
 */
final class UsbIpConnection implements UsbConnection {
    private static final byte[] NONE = {};
    private static final int MAX_PACKETS_AHEAD = 9;
    private static final Duration UNLINK_WAIT = Duration.ofMillis(250);
    /** A pulled plug first shows as a bus error, and the server hangs up a moment later. */
    private static final Duration UNPLUG_DELAY = Duration.ofMillis(300);
    /** Linux allows a standard request 5 s. */
    private static final Duration REQUEST_LIMIT = Duration.ofSeconds(6);
    /** SET_FEATURE(PORT_RESET) is meant for the hub, which the server stands in for. */
    private static final ControlRequest PORT_RESET = new ControlRequest(0x23, 3, 4, 0);

    private final Session session;
    private final Object name;
    private final Consumer<UsbIpConnection> onClose;
    private final Map<Integer, Deque<Urb>> reads = new HashMap<>();
    private final List<Watch> watches = new CopyOnWriteArrayList<>();

    UsbIpConnection(Session session, Object name, Consumer<UsbIpConnection> onClose) {
        this.session = session;
        this.name = name;
        this.onClose = onClose;
    }

    void start(String threadName, Runnable onLoss) {
        session.start(threadName, cause -> {
            watches.forEach(watch -> watch.fail(cause));
            onLoss.run();
        });
    }

    boolean isLost() {
        return session.isLost();
    }

    /** The import took the whole device. */
    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        session.checkOpen();
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = begin(timeout);
        finish(session.submit(new Urb(endpoint.address(), data.length, null), NONE, data), deadline);
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        return collect(endpoint, buffer, begin(timeout));
    }

    /** Both transfers travel together, so that a command costs one round trip. */
    @Override
    public int exchange(UsbEndpoint out, byte[] data, UsbEndpoint in, byte[] buffer, Duration timeout)
            throws ReaderException {
        Deadline deadline = begin(timeout);
        Urb write = session.submit(new Urb(out.address(), data.length, null), NONE, data);
        askFor(in, buffer.length);
        finish(write, deadline);
        return collect(in, buffer, deadline);
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = begin(timeout);
        byte[] setup = SetupPacket.encode(request, data.length);
        Urb urb = session.submit(Urb.control(request, data.length), setup, request.isIn() ? NONE : data);
        finish(urb, deadline);
        System.arraycopy(urb.received, 0, data, 0, urb.received.length);
        return urb.moved;
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        Watch watch = new Watch(endpoint, listener);
        watches.add(watch);
        try {
            watch.ask();
        } catch (ReaderException e) {
            watches.remove(watch);
            throw e;
        }
    }

    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        dropReads(endpoint.address());
        control(SetupPacket.clearHalt(endpoint), NONE, REQUEST_LIMIT);
    }

    @Override
    public void reset() throws ReaderException {
        for (Watch watch : watches) {
            watch.stop();
        }
        for (int endpoint : new ArrayList<>(reads.keySet())) {
            dropReads(endpoint);
        }
        try {
            control(PORT_RESET, NONE, REQUEST_LIMIT);
        } catch (UsbStallException passedOn) {
            // Older kernels reset the port and then hand the request to the device too, which refuses it.
        }
    }

    @Override
    public void close() {
        watches.clear();
        if (session.close()) {
            onClose.accept(this);
        }
    }

    private Deadline begin(Duration timeout) throws ReaderException {
        session.checkOpen();
        if (Thread.currentThread().isInterrupted()) {
            throw UsbErrors.interrupted(name);
        }
        return Deadline.after(timeout);
    }

    private Deque<Urb> askFor(UsbEndpoint endpoint, int length) throws ReaderException {
        Deque<Urb> ahead = reads.computeIfAbsent(endpoint.address(), address -> new ArrayDeque<>());
        while (ahead.size() < MAX_PACKETS_AHEAD && ahead.size() * endpoint.packetSize() < length) {
            ahead.add(session.submit(new Urb(endpoint.address(), endpoint.packetSize(), null), NONE, NONE));
        }
        return ahead;
    }

    private int collect(UsbEndpoint endpoint, byte[] buffer, Deadline deadline) throws ReaderException {
        int filled = 0;
        while (filled < buffer.length) {
            Deque<Urb> ahead = askFor(endpoint, buffer.length - filled);
            if (!session.await(ahead.element(), deadline)) {
                if (filled == 0) {
                    throw UsbErrors.timeout(name, endpoint.address());
                }
                break;
            }
            Urb packet = ahead.remove();
            check(packet);
            if (packet.moved > buffer.length - filled) {
                throw UsbErrors.overflow(name, endpoint.address());
            }
            System.arraycopy(packet.received, 0, buffer, filled, packet.moved);
            filled += packet.moved;
            if (packet.moved < endpoint.packetSize()) {
                break;
            }
        }
        return filled;
    }

    private void dropReads(int endpoint) throws ReaderException {
        Deque<Urb> ahead = reads.remove(endpoint);
        if (ahead != null) {
            cancel(new ArrayList<>(ahead));
        }
    }

    /** Whether the server confirmed it. */
    private boolean cancel(List<Urb> urbs) throws ReaderException {
        for (Urb urb : urbs) {
            session.unlink(urb);
        }
        Deadline deadline = Deadline.after(UNLINK_WAIT);
        boolean confirmed = true;
        for (Urb urb : urbs) {
            confirmed &= session.await(urb, deadline);
        }
        return confirmed;
    }

    private void finish(Urb urb, Deadline deadline) throws ReaderException {
        try {
            if (!session.await(urb, deadline) && !cancel(List.of(urb))) {
                throw UsbErrors.timeout(name, urb.endpointNumber());
            }
        } catch (ReaderInterruptedException e) {
            session.unlink(urb);
            throw e;
        }
        check(urb);
    }

    private void check(Urb urb) throws ReaderException {
        if (urb.status == Urb.OK) {
            return;
        }
        ReaderException failure = failureOf(urb);
        if (failure.getClass() == ReaderException.class && urb.status != Urb.OVERFLOW) {
            session.await(new Urb(0, 0, null), Deadline.after(UNPLUG_DELAY));
        }
        throw failure;
    }

    private ReaderException failureOf(Urb urb) {
        int endpoint = urb.endpointNumber() == 0 ? 0 : urb.endpoint;
        return switch (urb.status) {
            case Urb.CANCELLED -> UsbErrors.timeout(name, endpoint);
            case Urb.STALLED -> UsbErrors.stalled(name, endpoint);
            case Urb.OVERFLOW -> UsbErrors.overflow(name, endpoint);
            case Urb.NO_DEVICE, Urb.SHUT_DOWN -> UsbErrors.gone(name);
            default -> UsbErrors.busFault(name, endpoint, "status " + urb.status);
        };
    }

    /** Keeps one read pending on an interrupt endpoint, for as long as it is among the watches. */
    private final class Watch {
        private final UsbEndpoint endpoint;
        private final InterruptListener listener;
        private @Nullable Urb current;

        Watch(UsbEndpoint endpoint, InterruptListener listener) {
            this.endpoint = endpoint;
            this.listener = new SafeListener(listener);
        }

        synchronized void ask() throws ReaderException {
            if (watches.contains(this)) {
                current = session.submit(new Urb(endpoint.address(), endpoint.packetSize(), this::deliver), NONE, NONE);
            }
        }

        void stop() throws ReaderException {
            Urb last;
            synchronized (this) {
                watches.remove(this);
                last = current;
            }
            if (last != null) {
                cancel(List.of(last));
            }
        }

        void fail(ReaderException cause) {
            if (watches.remove(this)) {
                listener.onFailure(cause);
            }
        }

        private void deliver(Urb urb) {
            if (urb.status != Urb.OK) {
                fail(failureOf(urb));
                return;
            }
            if (urb.moved > 0 && watches.contains(this)) {
                listener.onPacket(Bytes.of(urb.received));
            }
            try {
                ask();
            } catch (ReaderException e) {
                fail(e);
            }
        }
    }
}
