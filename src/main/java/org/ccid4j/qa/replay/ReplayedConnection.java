package org.ccid4j.qa.replay;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.SetupPacket;
import org.ccid4j.usb.internal.UsbErrors;
import org.ccid4j.usb.trace.internal.UsbEvent;

/** An open replayed reader. Requests that only a recovery makes succeed, whether or not they were recorded. */
final class ReplayedConnection implements UsbConnection {
    private final ReplayedDevice device;
    private final Recording recording;
    private final AtomicBoolean closed = new AtomicBoolean();
    private final Thread signals;

    ReplayedConnection(ReplayedDevice device, Recording recording) {
        this.device = device;
        this.recording = recording;
        this.signals = Threads.start("replay of " + device.info().portPath(), () -> {
            try {
                device.deliverSignals();
            } catch (InterruptedException closing) {
                Thread.currentThread().interrupt();
            }
        });
    }

    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        checkUsable();
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        checkUsable();
        device.write(endpoint.address(), Bytes.of(data));
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        checkOpen();
        return device.read(endpoint, buffer);
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        checkUsable();
        UsbEvent answer = recording
                .controlAnswer(Bytes.of(SetupPacket.encode(request, data.length)))
                .orElse(null);
        if (answer != null && answer.failed()) {
            throw Answers.failure(device.info(), answer);
        }
        if (!request.isIn()) {
            return data.length;
        }
        if (answer == null) {
            throw UsbErrors.stalled(device.info(), 0);
        }
        int count = Math.min(data.length, answer.data().length());
        answer.data().slice(0, count).copyTo(data, 0);
        return count;
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        checkOpen();
        device.listen(endpoint, listener);
    }

    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        checkUsable();
    }

    @Override
    public void reset() throws ReaderException {
        checkUsable();
        device.stopListening();
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            signals.interrupt();
            Threads.join(signals);
            device.close();
        }
    }

    private void checkUsable() throws ReaderException {
        checkOpen();
        device.checkPresent();
    }

    private void checkOpen() throws ReaderClosedException {
        if (closed.get()) {
            throw UsbErrors.closed(device.info());
        }
    }
}
