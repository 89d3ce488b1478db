package org.ccid4j.usb.libusb;

import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import org.ccid4j.ReaderException;
import org.usb4java.Context;
import org.usb4java.Device;
import org.usb4java.DeviceHandle;
import org.usb4java.DeviceList;
import org.usb4java.LibUsb;

/**
 * One libusb session. Each open device has its own: a new one scans the bus, which an old one does not where no udev
 * daemon runs, and devices that share no event loop cannot delay each other.
 */
final class LibusbContext {
    /** USB allows no deeper tree of hubs. */
    private static final int MAX_PORT_DEPTH = 7;

    private final Context context;
    private boolean closed;

    /** Looks at a device, which is valid only during the call. */
    interface DeviceVisitor {
        void visit(Device device, String portPath, int address);
    }

    private LibusbContext(Context context) {
        this.context = context;
    }

    static LibusbContext create() throws ReaderException {
        NativeLibrary.require();
        Context context = new Context();
        int result = LibUsb.init(context);
        if (result != LibUsb.SUCCESS) {
            throw new ReaderException("libusb cannot start (" + LibUsb.errorName(result)
                    + "). It needs free file descriptors, and on Linux /sys and a netlink socket: a sandbox must"
                    + " allow AF_NETLINK");
        }
        return new LibusbContext(context);
    }

    void forEachDevice(DeviceVisitor visitor) throws ReaderException {
        DeviceList devices = new DeviceList();
        int result = LibUsb.getDeviceList(context, devices);
        if (result < 0) {
            throw new ReaderException("libusb cannot list the USB devices (" + LibUsb.errorName(result) + ")");
        }
        try {
            ByteBuffer ports = ByteBuffer.allocateDirect(MAX_PORT_DEPTH);
            for (Device device : devices) {
                visitor.visit(device, portPath(device, ports), LibUsb.getDeviceAddress(device));
            }
        } finally {
            LibUsb.freeDeviceList(devices, true);
        }
    }

    /** Opens the device at that place into {@code handle}, and gives libusb's result. */
    int open(String portPath, int address, DeviceHandle handle) throws ReaderException {
        int[] result = {LibUsb.ERROR_NO_DEVICE};
        forEachDevice((device, itsPortPath, itsAddress) -> {
            if (result[0] != LibUsb.SUCCESS && itsAddress == address && itsPortPath.equals(portPath)) {
                result[0] = LibUsb.open(device, handle);
            }
        });
        return result[0];
    }

    /** Runs the callbacks of finished transfers. It waits for one at most {@code nanos}, or until {@link #wake()}. */
    void handleEvents(long nanos) {
        LibUsb.handleEventsTimeout(context, TimeUnit.NANOSECONDS.toMicros(nanos));
    }

    /** Ends the current {@link #handleEvents}, or else the next. The one method that any thread may call at any time. */
    synchronized void wake() {
        if (!closed) {
            LibUsb.interruptEventHandler(context);
        }
    }

    synchronized void close() {
        if (!closed) {
            closed = true;
            LibUsb.exit(context);
        }
    }

    private static String portPath(Device device, ByteBuffer ports) {
        StringBuilder path = new StringBuilder().append(LibUsb.getBusNumber(device));
        int depth = LibUsb.getPortNumbers(device, ports);
        for (int i = 0; i < depth; i++) {
            path.append(i == 0 ? '-' : '.').append(ports.get(i) & 0xFF);
        }
        return path.toString();
    }
}
