package org.ccid4j.usb.android;

import android.hardware.usb.UsbDevice;
import android.hardware.usb.UsbDeviceConnection;
import android.hardware.usb.UsbEndpoint;
import android.hardware.usb.UsbInterface;
import android.hardware.usb.UsbRequest;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.internal.QueuedConnection;
import org.ccid4j.usb.internal.Transfer;
import org.ccid4j.usb.internal.Transfer.Status;
import org.ccid4j.usb.internal.UsbErrors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An open device. Bulk and interrupt transfers are {@code UsbRequest}s, because {@code bulkTransfer} cannot be ended
 * early and drops data at its timeout. Android gives no reason when one fails, so the device is asked.
 */
final class AndroidConnection extends QueuedConnection {
    /** Before API 28 Android cuts a longer request short without a word. */
    private static final int MAX_REQUEST_SIZE = 16_384;
    /** A bus error looks like a zero-length packet, but no device sends this many in a row. */
    private static final int MAX_EMPTY_IN_A_ROW = 16;

    private static final int FROM_ENDPOINT = 0x82;
    private static final int GET_STATUS = 0;
    private static final int HALT = 0x01;
    private static final Duration STATUS_LIMIT = Duration.ofMillis(250);

    private final UsbDevice device;
    private final UsbDeviceConnection handle;
    private final Supplier<UsbRequest> requests;
    private final BooleanSupplier isAttached;
    /** Held for each call that blocks in the handle, so that closing waits for it. */
    private final Object controlLock = new Object();

    private final List<UsbInterface> claimed = new ArrayList<>();
    private final Map<Integer, UsbEndpoint> endpoints = new HashMap<>();
    private final Map<UsbRequest, Piece> queued = new HashMap<>();
    private final Set<Transfer> cancelled = new HashSet<>();
    private @Nullable Thread reaper;
    private boolean released;
    private int emptyInARow;

    /** The part of a transfer that one request moves. */
    private record Piece(Transfer transfer, int offset, ByteBuffer buffer) {}

    AndroidConnection(
            UsbDevice device,
            UsbDeviceConnection handle,
            Object name,
            Supplier<UsbRequest> requests,
            BooleanSupplier isAttached) {
        super(name, 1);
        this.device = device;
        this.handle = handle;
        this.requests = requests;
        this.isAttached = isAttached;
    }

    @Override
    public synchronized void claim(int interfaceNumber) throws ReaderException {
        transfers.checkOpen();
        UsbInterface wanted = find(interfaceNumber);
        if (!handle.claimInterface(wanted, true)) {
            throw isAttached.getAsBoolean()
                    ? new ReaderBusyException("Cannot open " + transfers.device()
                            + ": another app or connection holds it. Close it there")
                    : UsbErrors.gone(transfers.device());
        }
        claimed.add(wanted);
        for (int i = 0; i < wanted.getEndpointCount(); i++) {
            endpoints.put(wanted.getEndpoint(i).getAddress(), wanted.getEndpoint(i));
        }
        if (reaper == null) {
            reaper = Threads.start("usb " + device.getDeviceName(), this::reap);
        }
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = begin(timeout);
        // Zero would mean for ever, and rounding down would make a timeout look like a refusal.
        int millis = (int) Math.min(Integer.MAX_VALUE, deadline.remaining().toMillis() + 1);
        int moved;
        synchronized (controlLock) {
            transfers.checkOpen();
            moved = handle.controlTransfer(
                    request.requestType(),
                    request.request(),
                    request.value(),
                    request.index(),
                    data,
                    data.length,
                    millis);
        }
        if (moved >= 0) {
            return moved;
        }
        checkAttached();
        throw deadline.hasPassed()
                ? UsbErrors.timeout(transfers.device(), 0)
                : UsbErrors.stalled(transfers.device(), 0);
    }

    @Override
    public void reset() throws ReaderException {
        throw new NotSupportedException("Android lets no app reset " + transfers.device() + ". Plug it in again");
    }

    @Override
    protected void submit(Transfer transfer) throws ReaderException {
        if (!queue(transfer, 0)) {
            checkAttached();
            throw UsbErrors.busFault(transfers.device(), transfer.endpoint(), "Android refused the request");
        }
    }

    @Override
    protected synchronized void cancel(Transfer transfer) {
        queued.forEach((request, piece) -> {
            if (piece.transfer.equals(transfer)) {
                cancelled.add(transfer);
                request.cancel();
            }
        });
    }

    @Override
    protected void release() {
        Thread thread;
        synchronized (this) {
            released = true;
            queued.keySet().forEach(UsbRequest::cancel);
            thread = reaper;
            notifyAll();
        }
        if (thread == null) {
            free();
        } else {
            Threads.join(thread);
        }
    }

    private UsbInterface find(int number) throws ReaderException {
        // Alternate settings follow the default one.
        for (int i = 0; i < device.getInterfaceCount(); i++) {
            if (device.getInterface(i).getId() == number) {
                return device.getInterface(i);
            }
        }
        throw new ReaderException(transfers.device() + " has no interface " + number);
    }

    private void checkAttached() throws ReaderException {
        if (!isAttached.getAsBoolean()) {
            transfers.lose("");
        }
        transfers.checkOpen();
    }

    private synchronized boolean queue(Transfer transfer, int offset) {
        UsbEndpoint endpoint = endpoints.get(transfer.endpoint());
        if (released || endpoint == null) {
            return false;
        }
        int length = Math.min(transfer.length() - offset, MAX_REQUEST_SIZE);
        ByteBuffer buffer = ByteBuffer.wrap(Arrays.copyOfRange(transfer.data(), offset, offset + length));
        UsbRequest request = requests.get();
        if (!request.initialize(handle, endpoint) || !request.queue(buffer, length)) {
            request.close();
            return false;
        }
        queued.put(request, new Piece(transfer, offset, buffer));
        notifyAll();
        return true;
    }

    /** Only a request that ends can end {@code requestWait}, and the handle must stay open until it has. */
    private void reap() {
        try {
            while (awaitQueued()) {
                UsbRequest request = handle.requestWait();
                if (request == null) {
                    transfers.lose("");
                    awaitRelease();
                    return;
                }
                finished(request);
            }
        } catch (InterruptedException | RuntimeException e) {
            transfers.lose(", or Android failed: " + e);
        } finally {
            free();
        }
    }

    private synchronized boolean awaitQueued() throws InterruptedException {
        while (queued.isEmpty() && !released) {
            wait();
        }
        return !queued.isEmpty();
    }

    private synchronized void awaitRelease() throws InterruptedException {
        while (!released) {
            wait();
        }
    }

    private void finished(UsbRequest request) {
        Piece piece;
        boolean wasCancelled;
        int moved;
        synchronized (this) {
            piece = queued.remove(request);
            request.close();
            if (piece == null) {
                return;
            }
            wasCancelled = cancelled.remove(piece.transfer) || released;
            moved = piece.offset + piece.buffer.position();
            boolean hasMore = !piece.buffer.hasRemaining() && moved < piece.transfer.length();
            if (hasMore && !wasCancelled && queue(piece.transfer, moved)) {
                return;
            }
        }
        Transfer transfer = piece.transfer;
        for (int i = 0; transfer.isIn() && i < moved; i++) {
            transfer.data()[i] = piece.buffer.get(i);
        }
        boolean complete = transfer.isIn() ? moved > 0 : moved == transfer.length();
        emptyInARow = complete ? 0 : emptyInARow + 1;
        transfers.finish(
                transfer, complete ? Status.DONE : wasCancelled ? Status.CANCELLED : diagnose(transfer), moved);
    }

    private Status diagnose(Transfer transfer) {
        byte[] status = new byte[2];
        try {
            control(new ControlRequest(FROM_ENDPOINT, GET_STATUS, 0, transfer.endpoint()), status, STATUS_LIMIT);
        } catch (ReaderGoneException e) {
            return Status.GONE;
        } catch (ReaderException e) {
            LoggerFactory.getLogger(AndroidConnection.class).debug("No endpoint status: {}", e.getMessage());
        }
        if ((status[0] & HALT) != 0) {
            return Status.STALLED;
        }
        return transfer.isIn() && emptyInARow < MAX_EMPTY_IN_A_ROW ? Status.DONE : Status.FAILED;
    }

    private void free() {
        synchronized (controlLock) {
            synchronized (this) {
                released = true;
                claimed.forEach(handle::releaseInterface);
                queued.keySet().forEach(UsbRequest::close);
                queued.clear();
                handle.close();
            }
        }
    }
}
