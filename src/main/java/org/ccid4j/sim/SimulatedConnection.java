package org.ccid4j.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;

/** An open simulated reader. A command is answered in the thread that writes it. */
final class SimulatedConnection implements UsbConnection {
    private final Device device;
    private final Attachment attachment;
    private final List<CcidInterface> claimed = new ArrayList<>();
    private final Map<CcidInterface, InterruptListener> listeners = new LinkedHashMap<>();
    private boolean gone;
    private volatile boolean closed;

    SimulatedConnection(Device device, Attachment attachment) {
        this.device = device;
        this.attachment = attachment;
    }

    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        synchronized (device) {
            checkOpen();
            if (interfaceNumber < 0 || interfaceNumber >= device.interfaces().size()) {
                throw new ReaderException(attachment.info() + " has no interface " + interfaceNumber);
            }
            CcidInterface ccid = device.interfaces().get(interfaceNumber);
            if (claimed.contains(ccid)) {
                return;
            }
            if (isClaimed(ccid)) {
                throw new ReaderBusyException(
                        "Cannot open " + attachment.info() + ": another connection holds it. Close that one first");
            }
            claimed.add(ccid);
        }
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = Deadline.after(timeout);
        checkInterrupt();
        try {
            synchronized (device) {
                while (!tryWrite(endpoint.address(), Bytes.of(data))) {
                    if (deadline.hasPassed()) {
                        throw new ReaderTimeoutException(attachment.info() + " took no data within " + deadline);
                    }
                    await(deadline.remainingNanos());
                }
            }
        } finally {
            device.deliver();
        }
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        Deadline deadline = Deadline.after(timeout);
        ReplyPipe.Read read = new ReplyPipe.Read(buffer.length);
        checkInterrupt();
        try {
            synchronized (device) {
                while (!tryRead(endpoint.address(), read)) {
                    if (!deadline.hasPassed()) {
                        await(Math.min(deadline.remainingNanos(), nanosToNextReply(endpoint.address())));
                    } else if (read.received().isEmpty()) {
                        throw new ReaderTimeoutException(attachment.info() + " sent nothing within " + deadline);
                    } else {
                        break;
                    }
                }
            }
        } finally {
            device.deliver();
        }
        read.received().copyTo(buffer, 0);
        return read.received().length();
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        checkInterrupt();
        Bytes answer = Wire.head(control(request), data.length);
        answer.copyTo(data, 0);
        return request.isIn() ? answer.length() : data.length;
    }

    Bytes control(ControlRequest request) throws ReaderException {
        Bytes answer;
        synchronized (device) {
            checkOpen();
            answer = ControlPipe.answer(device, attachment.info(), request);
            device.settle();
        }
        device.deliver();
        if (answer == null) {
            throw new UsbStallException(attachment.info() + " refused control request "
                    + Text.hex(request.requestType(), 2) + " " + Text.hex(request.request(), 2));
        }
        return answer;
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        synchronized (device) {
            CcidInterface ccid = owner(endpoint.address());
            if (endpoint.address() != ccid.function().interrupt()) {
                throw noSuch("interrupt endpoint", endpoint.address());
            }
            listeners.put(ccid, listener);
            forwardInterrupts();
        }
        device.deliver();
    }

    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        synchronized (device) {
            owner(endpoint.address()).setHalted(endpoint.address(), false);
        }
    }

    @Override
    public void reset() throws ReaderException {
        synchronized (device) {
            checkOpen();
            listeners.clear();
            device.reset();
            device.settle();
        }
        device.deliver();
    }

    @Override
    public void close() {
        closed = true;
        device.run(() -> device.connections().remove(this));
    }

    /** A write that does not wait. The caller holds the device's monitor. */
    boolean tryWrite(int address, Bytes data) throws ReaderException {
        CcidInterface ccid = running(address);
        if (address != ccid.function().out()) {
            throw noSuch("OUT endpoint", address);
        }
        return device.offer(ccid, data);
    }

    /** Adds what is ready to {@code read}, and says whether that ends it. The caller holds the device's monitor. */
    boolean tryRead(int address, ReplyPipe.Read read) throws ReaderException {
        CcidInterface ccid = running(address);
        if (address == ccid.function().interrupt()) {
            Bytes packet = ccid.takeInterrupt();
            if (packet != null) {
                read.add(Wire.head(packet, read.room()));
            }
            return packet != null;
        }
        if (address != ccid.function().in()) {
            throw noSuch("IN endpoint", address);
        }
        boolean ended = ccid.replies().fill(read);
        if (ended) {
            device.settle();
        }
        return ended;
    }

    long nanosToNextReply(int address) {
        for (CcidInterface ccid : claimed) {
            if (ccid.function().in() == address) {
                return ccid.replies().nanosToNext();
            }
        }
        return Long.MAX_VALUE;
    }

    void forwardInterrupts() {
        listeners.forEach((ccid, listener) -> {
            for (Bytes next = ccid.takeInterrupt(); next != null; next = ccid.takeInterrupt()) {
                Bytes packet = next;
                tellLater(() -> listener.onPacket(packet));
            }
        });
    }

    void unplugged() {
        gone = true;
        listeners.values().forEach(listener -> tellLater(() -> listener.onFailure(attachment.gone())));
    }

    boolean isOpen() {
        return !closed && !gone;
    }

    boolean hasClaims() {
        return !claimed.isEmpty();
    }

    private boolean isClaimed(CcidInterface ccid) {
        for (SimulatedConnection other : device.connections()) {
            if (other.claimed.contains(ccid)) {
                return true;
            }
        }
        return false;
    }

    private void checkOpen() throws ReaderException {
        if (closed) {
            throw new ReaderClosedException(attachment.info() + " is closed");
        }
        if (gone) {
            throw attachment.gone();
        }
    }

    void await(long nanos) throws ReaderInterruptedException {
        try {
            TimeUnit.NANOSECONDS.timedWait(device, nanos);
        } catch (InterruptedException e) {
            throw Threads.interrupted("waiting for " + attachment.info());
        }
    }

    private void tellLater(Runnable callback) {
        device.later(() -> {
            if (!closed) {
                callback.run();
            }
        });
    }

    private void checkInterrupt() throws ReaderInterruptedException {
        if (Thread.currentThread().isInterrupted()) {
            throw Threads.interrupted("talking to " + attachment.info());
        }
    }

    private CcidInterface running(int address) throws ReaderException {
        CcidInterface ccid = owner(address);
        if (ccid.isHalted(address)) {
            throw new UsbStallException(attachment.info() + " halted endpoint " + Text.hex(address, 2));
        }
        return ccid;
    }

    private CcidInterface owner(int address) throws ReaderException {
        checkOpen();
        for (CcidInterface ccid : claimed) {
            if (ccid.hasEndpoint(address)) {
                return ccid;
            }
        }
        throw noSuch("endpoint", address);
    }

    private ReaderException noSuch(String kind, int address) {
        return new ReaderException(
                attachment.info() + " has no " + kind + " " + Text.hex(address, 2) + " on a claimed interface");
    }
}
