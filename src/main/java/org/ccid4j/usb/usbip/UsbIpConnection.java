package org.ccid4j.usb.usbip;

import java.time.Duration;
import java.util.function.Consumer;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.ccid4j.usb.internal.QueuedConnection;
import org.ccid4j.usb.internal.Transfer;

/** An imported device. */
final class UsbIpConnection extends QueuedConnection {
    /** Enough for the longest message of most readers to cost one round trip. */
    private static final int MAX_PACKETS_AHEAD = 9;
    /** SET_FEATURE(PORT_RESET) is meant for the hub, which the server stands in for. */
    private static final ControlRequest PORT_RESET = new ControlRequest(0x23, 3, 4, 0);

    private final Wire wire;
    private final Session session;
    private final Consumer<UsbIpConnection> onClose;
    private final Thread receiver;

    UsbIpConnection(
            Wire wire,
            Export export,
            Object device,
            Duration silenceLimit,
            Runnable onLoss,
            Consumer<UsbIpConnection> onClose) {
        super(device, MAX_PACKETS_AHEAD);
        this.wire = wire;
        this.session = new Session(wire, transfers, export.deviceId(), silenceLimit);
        this.onClose = onClose;
        transfers.onLoss(cause -> onLoss.run());
        this.receiver = Threads.start("usbip " + export.busId(), session::receive);
    }

    boolean isLost() {
        return transfers.isLost();
    }

    /** The import took the whole device. */
    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        transfers.checkOpen();
    }

    /** The server sees what the request is, and restarts its own data toggle too. */
    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        requestClearHalt(endpoint);
    }

    @Override
    public void reset() throws ReaderException {
        dropAllReads();
        try {
            control(PORT_RESET, new byte[0], REQUEST_LIMIT);
        } catch (UsbStallException passedOn) {
            // Some kernels reset the port and then hand the request to the device too, which refuses it.
        }
    }

    @Override
    protected void submit(Transfer transfer) throws ReaderException {
        session.submit(transfer);
    }

    @Override
    protected void cancel(Transfer transfer) throws ReaderException {
        session.cancel(transfer);
    }

    @Override
    protected void release() {
        wire.close();
        Threads.join(receiver);
        onClose.accept(this);
    }
}
