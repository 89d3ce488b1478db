package org.ccid4j.usb.internal;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/** Where the callers of one connection meet the threads that finish their transfers. */
public final class Transfers {
    private final Object device;
    private final List<Consumer<ReaderException>> lossListeners = new CopyOnWriteArrayList<>();
    private boolean closed;
    private @Nullable String lossReason;

    /** {@code device} prints as the device's name. */
    public Transfers(Object device) {
        this.device = device;
    }

    public Object device() {
        return device;
    }

    public void onLoss(Consumer<ReaderException> listener) {
        lossListeners.add(listener);
    }

    /** Only the first call for a transfer counts. The caller holds no lock, since an interrupt listener may run. */
    public void finish(Transfer transfer, Transfer.Status status, int moved) {
        synchronized (this) {
            if (transfer.status != Transfer.Status.PENDING) {
                return;
            }
            transfer.status = status;
            transfer.moved = moved;
            notifyAll();
        }
        if (transfer.whenDone != null) {
            transfer.whenDone.accept(transfer);
        }
    }

    /** Ends all waits, now and later, as after an unplug. {@code reason} follows "was unplugged", and may be empty. */
    public void lose(String reason) {
        synchronized (this) {
            if (closed || lossReason != null) {
                return;
            }
            lossReason = reason;
            notifyAll();
        }
        lossListeners.forEach(listener -> listener.accept(gone()));
    }

    public synchronized boolean isLost() {
        return lossReason != null;
    }

    public synchronized void checkOpen() throws ReaderException {
        if (closed) {
            throw UsbErrors.closed(device);
        }
        if (lossReason != null) {
            throw gone();
        }
    }

    /** Whether {@code transfer} ended in time. */
    synchronized boolean await(Transfer transfer, Deadline deadline) throws ReaderException {
        try {
            while (transfer.status == Transfer.Status.PENDING) {
                checkOpen();
                if (deadline.hasPassed()) {
                    return false;
                }
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
            }
        } catch (InterruptedException e) {
            throw UsbErrors.interrupted(device);
        }
        if (closed) {
            throw UsbErrors.closed(device);
        }
        return true;
    }

    /** False if it was closed before. */
    synchronized boolean close() {
        boolean wasOpen = !closed;
        closed = true;
        notifyAll();
        return wasOpen;
    }

    private synchronized ReaderGoneException gone() {
        return new ReaderGoneException(device + " was unplugged" + lossReason);
    }
}
