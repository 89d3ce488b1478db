package org.ccid4j.usb.usbip;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.internal.SetupPacket;
import org.ccid4j.usb.internal.Transfer;
import org.ccid4j.usb.internal.Transfer.Status;
import org.ccid4j.usb.internal.Transfers;
import org.ccid4j.usb.internal.UsbErrors;
import org.jspecify.annotations.Nullable;

/** The packets of one imported device: callers send transfers, and a thread matches the server's replies to them. */
final class Session {
    private static final int HEADER_SIZE = 48;
    private static final int CMD_SUBMIT = 1;
    private static final int CMD_UNLINK = 2;
    private static final int RET_SUBMIT = 3;
    private static final int RET_UNLINK = 4;
    private static final int STATUS = 20;
    private static final int ACTUAL_LENGTH = 24;
    private static final int ENDPOINT_NUMBER = 0x0F;
    private static final int URB_DIR_IN = 0x200;
    /** Linux refuses an interrupt transfer with no interval. This one is valid at every speed. */
    private static final int INTERVAL = 8;

    private static final int ENODEV = 19;
    private static final int EPIPE = 32;
    private static final int EOVERFLOW = 75;
    private static final int ECONNRESET = 104;
    private static final int ESHUTDOWN = 108;

    private static final ControlRequest GET_DEVICE_STATUS = new ControlRequest(0x80, 0, 0, 0);
    private static final int MAX_READ = 0xFFFF;
    private static final int MAX_UNANSWERED = 256;

    private final Wire wire;
    private final Transfers transfers;
    private final int deviceId;
    private final Duration silenceLimit;
    private final ReentrantLock sending = new ReentrantLock();
    private final AtomicInteger counter = new AtomicInteger();
    private final Map<Integer, Transfer> pending = new ConcurrentHashMap<>();
    private final Map<Integer, Transfer> unlinking = new ConcurrentHashMap<>();

    /** After {@code silenceLimit} the server is asked for a sign of life, and after as long again given up. */
    Session(Wire wire, Transfers transfers, int deviceId, Duration silenceLimit) {
        this.wire = wire;
        this.transfers = transfers;
        this.deviceId = deviceId;
        this.silenceLimit = silenceLimit;
    }

    void submit(Transfer transfer) throws ReaderException {
        boolean in = transfer.isIn();
        ControlRequest request = transfer.request();
        byte[] setup = request == null ? new byte[Long.BYTES] : SetupPacket.encode(request, transfer.length());
        ByteBuffer packet = ByteBuffer.allocate(HEADER_SIZE + (in ? 0 : transfer.length()));
        packet.putInt(CMD_SUBMIT).putInt(register(pending, transfer, in)).putInt(deviceId);
        packet.putInt(in ? 1 : 0).putInt(transfer.endpoint() & ENDPOINT_NUMBER);
        packet.putInt(in ? URB_DIR_IN : 0).putInt(transfer.length());
        packet.putLong(0).putInt(transfer.isInterrupt() ? INTERVAL : 0).put(setup);
        send(packet.put(transfer.data(), 0, packet.remaining()).array());
    }

    void cancel(Transfer transfer) throws ReaderException {
        for (Map.Entry<Integer, Transfer> entry : pending.entrySet()) {
            if (entry.getValue().equals(transfer)) {
                unlink(entry.getKey(), transfer);
            }
        }
    }

    /** Runs until the connection ends. */
    void receive() {
        try {
            while (true) {
                awaitPacket();
                receivePacket(Deadline.after(silenceLimit));
            }
        } catch (IOException e) {
            lose(e.getMessage());
        }
    }

    private void unlink(int victim, Transfer transfer) throws ReaderException {
        ByteBuffer packet = ByteBuffer.allocate(HEADER_SIZE);
        packet.putInt(CMD_UNLINK).putInt(register(unlinking, transfer, false)).putInt(deviceId);
        send(packet.putLong(0).putInt(victim).array());
    }

    /** A reply does not say whether data follows, and may come after its cancellation. So the number's low bit does. */
    private int register(Map<Integer, Transfer> table, Transfer transfer, boolean returnsData) throws ReaderException {
        if (table.size() >= MAX_UNANSWERED) {
            lose("it left " + MAX_UNANSWERED + " requests unanswered");
        }
        transfers.checkOpen();
        int sequence = counter.updateAndGet(last -> last % (Integer.MAX_VALUE / 2) + 1) << 1 | (returnsData ? 1 : 0);
        table.put(sequence, transfer);
        return sequence;
    }

    private void send(byte[] packet) throws ReaderException {
        boolean interrupted = Thread.interrupted();
        try {
            // The receiving thread sends too, which is how a write that is stuck comes to an end.
            if (!sending.tryLock(silenceLimit.toNanos(), TimeUnit.NANOSECONDS)) {
                throw new IOException("it takes no more data");
            }
            try {
                wire.write(packet);
            } finally {
                sending.unlock();
            }
        } catch (IOException e) {
            lose(e.getMessage());
            transfers.checkOpen();
        } catch (InterruptedException e) {
            throw UsbErrors.interrupted(transfers.device());
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /**
     * TCP alone takes hours to notice a server that lost power, and the protocol has no ping. So the device is asked for
     * its status; if it is the device that hangs, the server still answers the cancellation.
     */
    private void awaitPacket() throws IOException {
        if (wire.awaitInput(silenceLimit)) {
            return;
        }
        Transfer ping = Transfer.control(GET_DEVICE_STATUS, new byte[Short.BYTES]);
        submit(ping);
        if (!wire.awaitInput(silenceLimit.dividedBy(2))) {
            cancel(ping);
            if (!wire.awaitInput(silenceLimit.dividedBy(2))) {
                throw new IOException("it has been silent for " + Text.seconds(silenceLimit.multipliedBy(2)));
            }
        }
    }

    private void receivePacket(Deadline deadline) throws IOException {
        ByteBuffer header = ByteBuffer.wrap(wire.read(HEADER_SIZE, deadline));
        int command = header.getInt();
        int sequence = header.getInt();
        if (command == RET_UNLINK) {
            Transfer cancelled = unlinking.remove(sequence);
            if (cancelled != null) {
                pending.values().remove(cancelled);
                transfers.finish(cancelled, Status.CANCELLED, 0);
            }
            return;
        }
        Transfer transfer = pending.remove(sequence);
        int moved = header.getInt(ACTUAL_LENGTH);
        if (command != RET_SUBMIT || moved < 0 || moved > (transfer == null ? MAX_READ : transfer.length())) {
            throw new MalformedDataException("it broke the protocol", Bytes.of(header.array()));
        }
        byte[] data = wire.read((sequence & 1) == 0 ? 0 : moved, deadline);
        if (transfer != null) {
            System.arraycopy(data, 0, transfer.data(), 0, data.length);
            transfers.finish(transfer, statusOf(-header.getInt(STATUS)), moved);
        }
    }

    private static Status statusOf(int errno) {
        return switch (errno) {
            case 0 -> Status.DONE;
            case ECONNRESET -> Status.CANCELLED;
            case EPIPE -> Status.STALLED;
            case EOVERFLOW -> Status.OVERFLOW;
            case ENODEV, ESHUTDOWN -> Status.GONE;
            default -> Status.FAILED;
        };
    }

    private void lose(@Nullable String reason) {
        transfers.lose(", or the server is lost: " + reason);
        wire.close();
    }
}
