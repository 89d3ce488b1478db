package org.ccid4j.usb.javax;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.usb.UsbDevice;
import javax.usb.UsbEndpoint;
import javax.usb.UsbException;
import javax.usb.UsbInterface;
import javax.usb.UsbPipe;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.internal.QueuedConnection;
import org.ccid4j.usb.internal.Transfer;
import org.ccid4j.usb.internal.UsbErrors;
import org.slf4j.LoggerFactory;

/** An open device. Reads of javax.usb never time out, so they run in the background and our deadlines end the wait. */
final class JavaxConnection extends QueuedConnection {
    /** Time for a request that was just handed over to reach the kernel, or for an abort that is quick. */
    private static final long ABORT_GRACE_MILLIS = 50;

    private final UsbDevice device;
    private final IrpQueue control;
    private final Map<Integer, IrpQueue> queues = new ConcurrentHashMap<>();
    private final List<UsbInterface> claimed = new ArrayList<>();
    private final Map<UsbPipe, IrpQueue> pipes = new HashMap<>();

    private interface Step {
        void run() throws UsbException, InterruptedException;
    }

    JavaxConnection(UsbDevice device, Object name) {
        super(name, 1);
        this.device = device;
        this.control = new IrpQueue(transfers, device::asyncSubmit);
        queues.put(0, control);
    }

    @Override
    public synchronized void claim(int interfaceNumber) throws ReaderException {
        transfers.checkOpen();
        try {
            UsbInterface wanted = device.getActiveUsbConfiguration().getUsbInterface((byte) interfaceNumber);
            if (wanted == null) {
                throw new ReaderException(transfers.device() + " has no interface " + interfaceNumber);
            }
            wanted.claim(any -> true);
            claimed.add(wanted);
            for (Object each : wanted.getUsbEndpoints()) {
                open((UsbEndpoint) each);
            }
        } catch (UsbException | RuntimeException e) {
            throw Faults.ofOpening(transfers.device(), e);
        }
    }

    /** usb4java opens the device at its first request, so this is where a denial shows. */
    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        try {
            return super.control(request, data, timeout);
        } catch (ReaderException e) {
            Exception fault = control.lastFault();
            throw fault != null && Faults.isDenial(fault) ? Faults.ofOpening(transfers.device(), fault) : e;
        }
    }

    @Override
    public void reset() throws ReaderException {
        throw new NotSupportedException("javax.usb cannot reset " + transfers.device() + ". Plug it in again");
    }

    @Override
    protected void submit(Transfer transfer) throws ReaderException {
        transfers.checkOpen();
        queueOf(transfer).add(transfer);
    }

    @Override
    protected void cancel(Transfer transfer) throws ReaderException {
        queueOf(transfer).cancel(transfer);
    }

    @Override
    protected synchronized void release() {
        control.stop();
        List<Thread> aborts = new ArrayList<>();
        pipes.forEach((pipe, queue) -> {
            if (queue.stop()) {
                aborts.add(Threads.start("usb abort", () -> attempt(pipe::abortAllSubmissions)));
            }
        });
        if (!aborts.isEmpty()) {
            hurry(aborts);
        }
        pipes.keySet().forEach(pipe -> attempt(pipe::close));
        claimed.forEach(each -> attempt(each::release));
    }

    /**
     * usb4java's abort waits out the read in progress, 5 s by default, but releasing the interface ends that at once.
     * The pipes can be closed only under a claim, so it is then taken again.
     */
    private void hurry(List<Thread> aborts) {
        attempt(() -> aborts.get(0).join(ABORT_GRACE_MILLIS));
        claimed.forEach(each -> attempt(each::release));
        aborts.forEach(Threads::join);
        claimed.forEach(each -> attempt(() -> each.claim(any -> true)));
    }

    private void open(UsbEndpoint endpoint) throws UsbException {
        UsbPipe pipe = endpoint.getUsbPipe();
        if (!pipe.isOpen()) {
            pipe.open();
        }
        IrpQueue queue = new IrpQueue(transfers, pipe::asyncSubmit);
        pipes.put(pipe, queue);
        queues.put(endpoint.getUsbEndpointDescriptor().bEndpointAddress() & 0xFF, queue);
    }

    private IrpQueue queueOf(Transfer transfer) throws ReaderException {
        IrpQueue queue = queues.get(transfer.endpoint());
        if (queue == null) {
            throw UsbErrors.busFault(transfers.device(), transfer.endpoint(), "its interface is not claimed");
        }
        return queue;
    }

    private void attempt(Step step) {
        try {
            step.run();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (UsbException | RuntimeException e) {
            LoggerFactory.getLogger(JavaxConnection.class)
                    .debug("While closing {}: {}", transfers.device(), e.toString());
        }
    }
}
