package org.ccid4j.usb.libusb;

import java.nio.ByteBuffer;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;
import org.usb4java.Transfer;
import org.usb4java.TransferCallback;

/**
 * One native transfer and its buffer, used again and again. Every call into usb4java looks its fields up by name, so
 * only what changed is set. The transfer has no timeout of its own, which spares the kernel a timer.
 */
final class Pipe implements TransferCallback {
    private static final int FIRST_CAPACITY = 1024;

    private final Transfer transfer = LibUsb.allocTransfer();
    private ByteBuffer buffer = ByteBuffer.allocateDirect(FIRST_CAPACITY);
    private int endpoint;
    private int length = FIRST_CAPACITY;
    private boolean pending;

    Pipe(DeviceHandle handle, byte type) {
        transfer.setDevHandle(handle);
        transfer.setType(type);
        transfer.setBuffer(buffer);
        transfer.setCallback(this);
    }

    /** Aims the next transfer, and gives the buffer whose first {@code newLength} bytes it moves. */
    ByteBuffer prepare(int newEndpoint, int newLength) {
        if (newLength > buffer.capacity()) {
            buffer = ByteBuffer.allocateDirect(Math.max(newLength, 2 * buffer.capacity()));
            transfer.setBuffer(buffer);
            length = buffer.capacity();
        }
        if (newLength != length) {
            transfer.setLength(newLength);
            length = newLength;
        }
        if (newEndpoint != endpoint) {
            transfer.setEndpoint((byte) newEndpoint);
            endpoint = newEndpoint;
        }
        return buffer;
    }

    /** Gives libusb's result. */
    int submit() {
        int result = LibUsb.submitTransfer(transfer);
        pending = result == LibUsb.SUCCESS;
        return result;
    }

    /** Native code calls this and checks for no exception, so it does nothing that could throw. */
    @Override
    public void processTransfer(Transfer finished) {
        pending = false;
    }

    boolean isPending() {
        return pending;
    }

    /** The transfer stays pending until its callback has run. */
    void cancel() {
        if (pending) {
            LibUsb.cancelTransfer(transfer);
        }
    }

    int status() {
        return transfer.status();
    }

    int moved() {
        return transfer.actualLength();
    }

    int endpoint() {
        return endpoint;
    }

    ByteBuffer buffer() {
        return buffer;
    }

    void free() {
        LibUsb.freeTransfer(transfer);
    }
}
