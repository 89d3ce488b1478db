package org.ccid4j.usb.libusb;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.SetupPacket;
import org.ccid4j.usb.internal.UsbErrors;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.jspecify.annotations.Nullable;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;

/** An open device. All native calls, and all fields, belong to the thread that has the {@link EventLoop}'s turn. */
final class LibusbConnection implements UsbConnection {
    /** Native code does not notice Thread.interrupt(), so a wait looks this often. The transfer stays pending. */
    private static final long INTERRUPT_CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** One frame of the bus. */
    private static final Duration SHORTEST_WAIT = Duration.ofMillis(1);

    private static final Duration CANCEL_LIMIT = Duration.ofSeconds(1);

    private final UsbDeviceInfo device;
    private final LibusbContext context;
    private final DeviceHandle handle;
    private final Failures failures;
    private final Interrupts interrupts;
    private final EventLoop loop;
    private final Pipe out;
    private final Pipe in;
    private final Pipe control;
    private final BitSet claimed = new BitSet();

    /** Cancelled, but never given back by the system. They cannot be used, or freed before the handle is closed. */
    private final List<Pipe> stuck = new ArrayList<>();

    private @Nullable ExitHook exitHook;
    private boolean freed;

    private LibusbConnection(UsbDeviceInfo device, LibusbContext context, DeviceHandle handle, Failures failures) {
        this.device = device;
        this.context = context;
        this.handle = handle;
        this.failures = failures;
        this.interrupts = new Interrupts(handle, failures);
        this.loop = new EventLoop(context, interrupts::deliver);
        this.out = new Pipe(handle, LibUsb.TRANSFER_TYPE_BULK);
        this.in = new Pipe(handle, LibUsb.TRANSFER_TYPE_BULK);
        this.control = new Pipe(handle, LibUsb.TRANSFER_TYPE_CONTROL);
    }

    static LibusbConnection open(UsbDeviceInfo device, LinuxHost host) throws ReaderException {
        host.awaitUdev(device);
        host.checkNotWithheld(device);
        LibusbContext context = LibusbContext.create();
        try {
            DeviceHandle handle = new DeviceHandle();
            Failures failures = new Failures(device, host, handle);
            int result = context.open(device.portPath(), device.address(), handle);
            if (result != LibUsb.SUCCESS) {
                throw failures.ofOpen(result);
            }
            // Detaching and claiming are then one step, also after a reset, and releasing gives the driver back.
            LibUsb.setAutoDetachKernelDriver(handle, true);
            return new LibusbConnection(device, context, handle, failures);
        } catch (ReaderException | RuntimeException e) {
            context.close();
            throw e;
        }
    }

    @Override
    public void claim(int interfaceNumber) throws ReaderException {
        enter();
        try {
            if (exitHook == null && LibUsb.kernelDriverActive(handle, interfaceNumber) == 1) {
                exitHook = new ExitHook(this::close);
            }
            int result = LibUsb.claimInterface(handle, interfaceNumber);
            if (result != LibUsb.SUCCESS) {
                throw failures.ofClaim(interfaceNumber, result);
            }
            claimed.set(interfaceNumber);
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = enterTransfer(timeout);
        try {
            startWrite(endpoint, data);
            finishWrite(data, deadline);
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        Deadline deadline = enterTransfer(timeout);
        try {
            startRead(endpoint, buffer);
            return finishRead(buffer, deadline);
        } finally {
            loop.endTurn();
        }
    }

    /** The read is pending before the command leaves, so one round of events can end both transfers. */
    @Override
    public int exchange(UsbEndpoint to, byte[] data, UsbEndpoint from, byte[] buffer, Duration timeout)
            throws ReaderException {
        Deadline deadline = enterTransfer(timeout);
        try {
            startRead(from, buffer);
            startWrite(to, data);
            finishWrite(data, deadline);
            return finishRead(buffer, deadline);
        } finally {
            withdraw(in);
            loop.endTurn();
        }
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        Deadline deadline = enterTransfer(timeout);
        try {
            ByteBuffer buffer = control.prepare(0, LibUsb.CONTROL_SETUP_SIZE + data.length);
            buffer.put(0, SetupPacket.encode(request, data.length));
            buffer.put(LibUsb.CONTROL_SETUP_SIZE, data);
            submit(control);
            int status = await(control, deadline);
            if (status != LibUsb.TRANSFER_COMPLETED) {
                throw failure(control, status);
            }
            int moved = control.moved();
            if (request.isIn()) {
                buffer.get(LibUsb.CONTROL_SETUP_SIZE, data, 0, moved);
            }
            return moved;
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        enter();
        try {
            interrupts.listen(endpoint, listener);
            loop.startStandIn("usb " + device.portPath());
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
        enter();
        try {
            int result = LibUsb.clearHalt(handle, (byte) endpoint.address());
            if (result != LibUsb.SUCCESS) {
                throw failures.ofCall("Clearing a halt of", result);
            }
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public void reset() throws ReaderException {
        enter();
        try {
            stopListening();
            int result = LibUsb.resetDevice(handle);
            if (result == LibUsb.ERROR_NOT_FOUND) {
                throw new ReaderGoneException(device + " did not come back from a reset as the same device");
            }
            if (result != LibUsb.SUCCESS) {
                throw failures.ofCall("Resetting", result);
            }
        } finally {
            loop.endTurn();
        }
    }

    @Override
    public void close() {
        loop.stop();
        if (loop.hasTurn()) {
            // A listener is closing, and the calls beneath it still use the native objects.
            Threads.start("close " + device.portPath(), this::close);
            return;
        }
        loop.takeTurn();
        try {
            if (!freed) {
                freed = true;
                free();
            }
        } finally {
            loop.endTurn();
        }
        loop.joinStandIn();
    }

    private void free() {
        stopListening();
        claimed.stream().forEach(number -> LibUsb.releaseInterface(handle, number));
        LibUsb.close(handle);
        stuck.removeAll(List.of(out, in, control));
        stuck.forEach(Pipe::free);
        List.of(out, in, control).forEach(Pipe::free);
        context.close();
        if (exitHook != null) {
            exitHook.withdraw();
        }
    }

    private void stopListening() {
        for (Pipe pipe : interrupts.detach()) {
            withdraw(pipe);
            if (!pipe.isPending()) {
                pipe.free();
            }
        }
    }

    /** Takes the turn, unless it throws. */
    private void enter() throws ReaderException {
        loop.takeTurn();
        if (loop.isStopped() || !stuck.isEmpty()) {
            loop.endTurn();
            throw loop.isStopped() ? UsbErrors.closed(device) : stuckTransfer();
        }
    }

    private Deadline enterTransfer(Duration timeout) throws ReaderException {
        if (Thread.currentThread().isInterrupted()) {
            throw UsbErrors.interrupted(device);
        }
        Deadline deadline = Deadline.after(timeout.compareTo(SHORTEST_WAIT) < 0 ? SHORTEST_WAIT : timeout);
        enter();
        return deadline;
    }

    private void startWrite(UsbEndpoint endpoint, byte[] data) throws ReaderException {
        out.prepare(endpoint.address(), data.length).put(0, data);
        submit(out);
    }

    private void startRead(UsbEndpoint endpoint, byte[] buffer) throws ReaderException {
        in.prepare(endpoint.address(), buffer.length);
        submit(in);
    }

    private void finishWrite(byte[] data, Deadline deadline) throws ReaderException {
        int status = await(out, deadline);
        if (status == LibUsb.TRANSFER_COMPLETED) {
            return;
        }
        boolean wentOutAnyway = status == LibUsb.TRANSFER_CANCELLED && data.length > 0 && out.moved() == data.length;
        if (!wentOutAnyway) {
            throw failure(out, status);
        }
    }

    private int finishRead(byte[] buffer, Deadline deadline) throws ReaderException {
        int status = await(in, deadline);
        int moved = in.moved();
        if (status != LibUsb.TRANSFER_COMPLETED && (status != LibUsb.TRANSFER_CANCELLED || moved == 0)) {
            throw failure(in, status);
        }
        in.buffer().get(0, buffer, 0, moved);
        return moved;
    }

    private void submit(Pipe pipe) throws ReaderException {
        int result = pipe.submit();
        if (result != LibUsb.SUCCESS) {
            throw failures.ofCall("Starting a transfer with", result);
        }
    }

    /** Gives the transfer's status, which is "cancelled" after a timeout, an interruption or a close. */
    private int await(Pipe pipe, Deadline deadline) throws ReaderException {
        Thread caller = Thread.currentThread();
        while (pipe.isPending() && !loop.isStopped() && !caller.isInterrupted()) {
            long left = deadline.remainingNanos();
            loop.handleEvents(Math.min(left, INTERRUPT_CHECK_NANOS));
            if (left == 0) {
                break;
            }
        }
        withdraw(pipe);
        if (pipe.isPending()) {
            throw stuckTransfer();
        }
        return pipe.status();
    }

    private void withdraw(Pipe pipe) {
        if (!pipe.isPending() || stuck.contains(pipe)) {
            return;
        }
        pipe.cancel();
        Deadline deadline = Deadline.after(CANCEL_LIMIT);
        do {
            context.handleEvents(deadline.remainingNanos());
        } while (pipe.isPending() && !deadline.hasPassed());
        if (pipe.isPending()) {
            stuck.add(pipe);
        }
        if (!loop.isStopped()) {
            interrupts.deliver();
        }
    }

    private ReaderException failure(Pipe pipe, int status) {
        if (loop.isStopped()) {
            return UsbErrors.closed(device);
        }
        if (status != LibUsb.TRANSFER_CANCELLED) {
            return failures.ofTransfer(pipe.endpoint(), status);
        }
        return Thread.currentThread().isInterrupted()
                ? UsbErrors.interrupted(device)
                : UsbErrors.timeout(device, pipe.endpoint());
    }

    private ReaderGoneException stuckTransfer() {
        return new ReaderGoneException("The system does not end a cancelled transfer of " + device + ". Open it again");
    }
}
