package org.ccid4j.usb.javax;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import javax.usb.UsbControlIrp;
import javax.usb.UsbException;
import javax.usb.util.DefaultUsbControlIrp;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.internal.Transfer;
import org.ccid4j.usb.internal.Transfer.Status;
import org.ccid4j.usb.internal.Transfers;
import org.jspecify.annotations.Nullable;

/**
 * Hands the transfers of one endpoint to javax.usb one at a time. usb4java can strand a request that it gets while it
 * finishes another, and what it has been given cannot be taken back.
 */
final class IrpQueue {
    /** Starts a request without waiting for it. */
    interface Sink {
        void submit(UsbControlIrp irp) throws UsbException;
    }

    private final Transfers transfers;
    private final Sink sink;
    private final Deque<Transfer> waiting = new ArrayDeque<>();
    private boolean busy;
    private boolean stopped;
    private volatile @Nullable Exception lastFault;

    IrpQueue(Transfers transfers, Sink sink) {
        this.transfers = transfers;
        this.sink = sink;
    }

    void add(Transfer transfer) {
        synchronized (this) {
            waiting.add(transfer);
        }
        startNext();
    }

    void cancel(Transfer transfer) {
        boolean removed;
        synchronized (this) {
            removed = waiting.remove(transfer);
        }
        if (removed) {
            transfers.finish(transfer, Status.CANCELLED, 0);
        }
    }

    @Nullable
    Exception lastFault() {
        return lastFault;
    }

    /** Starts no more transfers, and says whether one is under way. */
    synchronized boolean stop() {
        stopped = true;
        return busy;
    }

    private void startNext() {
        Transfer next;
        synchronized (this) {
            next = busy || stopped ? null : waiting.poll();
            if (next == null) {
                return;
            }
            busy = true;
        }
        try {
            sink.submit(irpFor(next));
        } catch (UsbException | RuntimeException e) {
            ended(next, e, 0);
        }
    }

    /** A pipe takes a control request as a plain one, so one type serves all endpoints. */
    private UsbControlIrp irpFor(Transfer transfer) {
        ControlRequest setup = Objects.requireNonNullElse(transfer.request(), new ControlRequest(0, 0, 0, 0));
        UsbControlIrp irp =
                new DefaultUsbControlIrp(
                        (byte) setup.requestType(), (byte) setup.request(), (short) setup.value(), (short)
                                setup.index()) {
                    @Override
                    public void complete() {
                        super.complete();
                        ended(transfer, getUsbException(), getActualLength());
                    }
                };
        irp.setData(transfer.data());
        irp.setAcceptShortPacket(transfer.isIn());
        return irp;
    }

    private void ended(Transfer transfer, @Nullable Exception fault, int moved) {
        synchronized (this) {
            busy = false;
        }
        lastFault = fault;
        Status status = fault == null ? Status.DONE : Faults.statusOf(fault);
        if (status == Status.GONE) {
            transfers.lose("");
        }
        transfers.finish(transfer, status, moved);
        startNext();
    }
}
