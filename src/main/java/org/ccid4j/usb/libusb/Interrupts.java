package org.ccid4j.usb.libusb;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.internal.SafeListener;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;

/** The reads that are kept pending on a device's interrupt endpoints. Every method needs the turn. */
final class Interrupts {
    private final DeviceHandle handle;
    private final Failures failures;
    private final List<Watch> watches = new ArrayList<>();

    private record Watch(Pipe pipe, InterruptListener listener) {}

    Interrupts(DeviceHandle handle, Failures failures) {
        this.handle = handle;
        this.failures = failures;
    }

    void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
        Pipe pipe = new Pipe(handle, LibUsb.TRANSFER_TYPE_INTERRUPT);
        pipe.prepare(endpoint.address(), endpoint.packetSize());
        int result = pipe.submit();
        if (result != LibUsb.SUCCESS) {
            pipe.free();
            throw failures.ofCall("Listening to", result);
        }
        watches.add(new Watch(pipe, new SafeListener(listener)));
    }

    /** Hands on the packets that have arrived, and asks for the next. */
    void deliver() {
        for (int i = watches.size() - 1; i >= 0; i--) {
            Watch watch = watches.get(i);
            if (!watch.pipe.isPending()) {
                deliver(watch);
            }
        }
    }

    /** Ends all listening without a word. The caller cancels and frees the pipes. */
    List<Pipe> detach() {
        List<Pipe> pipes = watches.stream().map(Watch::pipe).toList();
        watches.clear();
        return pipes;
    }

    private void deliver(Watch watch) {
        Pipe pipe = watch.pipe;
        int status = pipe.status();
        if (status != LibUsb.TRANSFER_COMPLETED) {
            end(watch, failures.ofTransfer(pipe.endpoint(), status));
            return;
        }
        byte[] packet = new byte[pipe.moved()];
        pipe.buffer().get(0, packet);
        int result = pipe.submit();
        if (packet.length > 0) {
            watch.listener.onPacket(Bytes.of(packet));
        }
        if (result != LibUsb.SUCCESS) {
            end(watch, failures.ofCall("Listening to", result));
        }
    }

    private void end(Watch watch, ReaderException cause) {
        watches.remove(watch);
        watch.pipe.free();
        watch.listener.onFailure(cause);
    }
}
