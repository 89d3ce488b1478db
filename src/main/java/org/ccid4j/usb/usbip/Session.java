package org.ccid4j.usb.usbip;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.internal.UsbErrors;
import org.jspecify.annotations.Nullable;

/** The transfers of one imported device: callers send them, and a thread matches the server's replies to them. */
final class Session {
    private static final int HEADER_SIZE = 48;
    private static final int CMD_SUBMIT = 1;
    private static final int CMD_UNLINK = 2;
    private static final int RET_SUBMIT = 3;
    private static final int RET_UNLINK = 4;
    private static final int STATUS = 20;
    private static final int ACTUAL_LENGTH = 24;
    private static final int URB_DIR_IN = 0x200;
    /** Linux refuses an interrupt transfer with no interval. This one is valid at every speed. */
    private static final int INTERVAL = 8;

    private static final int MAX_READ = 0xFFFF;
    private static final int MAX_UNANSWERED = 256;

    private final Wire wire;
    private final Object name;
    private final int deviceId;
    private final Duration silenceLimit;
    private final ReentrantLock sending = new ReentrantLock();
    private final Map<Integer, Urb> pending = new HashMap<>();
    private final Map<Integer, Urb> unlinking = new HashMap<>();
    private int counter;
    private boolean closed;
    private @Nullable String lossReason;
    private @Nullable Thread receiver;

    /** After {@code silenceLimit} the server is asked for a sign of life, and after as long again given up. */
    Session(Wire wire, Object name, int deviceId, Duration silenceLimit) {
        this.wire = wire;
        this.name = name;
        this.deviceId = deviceId;
        this.silenceLimit = silenceLimit;
    }

    synchronized void start(String threadName, Consumer<ReaderException> onLoss) {
        receiver = Threads.start(threadName, () -> receive(onLoss));
    }

    /** {@code setup} is empty but for a control transfer, and {@code data} for one that reads. */
    Urb submit(Urb urb, byte[] setup, byte[] data) throws ReaderException {
        ByteBuffer packet = ByteBuffer.allocate(HEADER_SIZE + data.length);
        synchronized (this) {
            urb.sequence = register(pending, urb, urb.isIn());
        }
        packet.putInt(CMD_SUBMIT).putInt(urb.sequence).putInt(deviceId);
        packet.putInt(urb.isIn() ? 1 : 0).putInt(urb.endpointNumber());
        packet.putInt(urb.isIn() ? URB_DIR_IN : 0).putInt(urb.length);
        packet.putLong(0).putInt(urb.whenDone == null ? 0 : INTERVAL).put(setup);
        System.arraycopy(data, 0, packet.array(), HEADER_SIZE, data.length);
        send(packet.array());
        return urb;
    }

    /** Asks the server to drop {@code urb}, which ends as cancelled unless it was faster. */
    void unlink(Urb urb) throws ReaderException {
        int sequence;
        synchronized (this) {
            if (urb.done) {
                return;
            }
            sequence = register(unlinking, urb, false);
        }
        ByteBuffer packet = ByteBuffer.allocate(HEADER_SIZE);
        send(packet.putInt(CMD_UNLINK)
                .putInt(sequence)
                .putInt(deviceId)
                .putLong(0)
                .putInt(urb.sequence)
                .array());
    }

    /** Whether {@code urb} ended in time. */
    synchronized boolean await(Urb urb, Deadline deadline) throws ReaderException {
        try {
            while (!urb.done) {
                checkOpen();
                if (deadline.hasPassed()) {
                    return false;
                }
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
            }
            return true;
        } catch (InterruptedException e) {
            throw UsbErrors.interrupted(name);
        }
    }

    synchronized void checkOpen() throws ReaderException {
        if (closed) {
            throw UsbErrors.closed(name);
        }
        if (lossReason != null) {
            throw gone();
        }
    }

    synchronized boolean isLost() {
        return lossReason != null;
    }

    /** False if it was closed before. */
    boolean close() {
        Thread thread;
        synchronized (this) {
            if (closed) {
                return false;
            }
            closed = true;
            thread = receiver;
            notifyAll();
        }
        wire.close();
        if (thread != null) {
            Threads.join(thread);
        }
        return true;
    }

    /** A reply does not say whether data follows, and may come after its cancellation. So the number's low bit does. */
    private int register(Map<Integer, Urb> table, Urb urb, boolean returnsData) throws ReaderException {
        if (table.size() >= MAX_UNANSWERED) {
            lose("it left " + MAX_UNANSWERED + " requests unanswered");
        }
        checkOpen();
        counter = counter % (Integer.MAX_VALUE / 2) + 1;
        int sequence = counter << 1 | (returnsData ? 1 : 0);
        table.put(sequence, urb);
        return sequence;
    }

    private void send(byte[] packet) throws ReaderException {
        boolean interrupted = Thread.interrupted();
        try {
            // The receiver sends too, so a write that is stuck does not outlast this limit by much.
            if (!sending.tryLock(silenceLimit.toNanos(), TimeUnit.NANOSECONDS)) {
                throw new IOException("it takes no more data");
            }
            try {
                wire.write(packet);
            } finally {
                sending.unlock();
            }
        } catch (IOException e) {
            lose(String.valueOf(e.getMessage()));
            checkOpen();
        } catch (InterruptedException e) {
            throw UsbErrors.interrupted(name);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void receive(Consumer<ReaderException> onLoss) {
        try {
            while (true) {
                awaitPacket();
                receivePacket(Deadline.after(silenceLimit));
            }
        } catch (IOException e) {
            lose(String.valueOf(e.getMessage()));
        }
        if (isLost()) {
            onLoss.accept(gone());
        }
    }

    /** TCP alone takes hours to notice a server that lost power. Cancelling nothing is answered, and costs no USB traffic. */
    private void awaitPacket() throws IOException {
        if (!wire.awaitInput(silenceLimit)) {
            unlink(new Urb(0, 0, null));
            if (!wire.awaitInput(silenceLimit)) {
                throw new IOException("it has been silent for " + Text.seconds(silenceLimit.multipliedBy(2)));
            }
        }
    }

    private void receivePacket(Deadline deadline) throws IOException {
        ByteBuffer header = ByteBuffer.wrap(wire.read(HEADER_SIZE, deadline));
        int command = header.getInt();
        int sequence = header.getInt();
        if (command == RET_UNLINK) {
            unlinked(sequence);
            return;
        }
        Urb urb = command == RET_SUBMIT ? find(sequence) : null;
        int moved = header.getInt(ACTUAL_LENGTH);
        if (command != RET_SUBMIT || moved < 0 || moved > (urb == null ? MAX_READ : urb.length)) {
            throw new MalformedDataException("it broke the protocol", Bytes.of(header.array()));
        }
        byte[] data = wire.read((sequence & 1) == 0 ? 0 : moved, deadline);
        if (urb != null) {
            finish(urb, header.getInt(STATUS), moved, data);
            if (urb.whenDone != null) {
                urb.whenDone.accept(urb);
            }
        }
    }

    private synchronized @Nullable Urb find(int sequence) {
        return pending.get(sequence);
    }

    private synchronized void unlinked(int sequence) {
        Urb urb = unlinking.remove(sequence);
        if (urb != null && !urb.done) {
            finish(urb, Urb.CANCELLED, 0, new byte[0]);
        }
    }

    private synchronized void finish(Urb urb, int status, int moved, byte[] data) {
        pending.remove(urb.sequence);
        urb.status = status;
        urb.moved = moved;
        urb.received = data;
        urb.done = true;
        notifyAll();
    }

    private synchronized void lose(String reason) {
        if (!closed && lossReason == null) {
            lossReason = reason;
            wire.close();
            notifyAll();
        }
    }

    private synchronized ReaderGoneException gone() {
        return new ReaderGoneException(name + " was unplugged, or the server is lost: " + lossReason);
    }
}
