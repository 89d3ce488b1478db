package org.ccid4j.usb.libusb;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.internal.Descriptors;
import org.jspecify.annotations.Nullable;
import org.usb4java.Device;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;

/**
 * Lists devices through libusb, for Windows and macOS. Strings can only be had from an open device there, so one that
 * may be a reader is opened once for them. Nothing is claimed, and a refusal only loses the strings.
 */
final class LibusbListing implements Listing {
    private static final int DEVICE_CLASS = 4;

    private Map<String, UsbDeviceInfo> known = Map.of();
    private @Nullable LibusbContext context;
    private boolean closed;

    @Override
    public synchronized List<UsbDeviceInfo> list() throws ReaderException {
        if (closed) {
            throw new ReaderClosedException("The USB bus is closed");
        }
        if (context == null) {
            context = LibusbContext.create();
        }
        Map<String, UsbDeviceInfo> present = new TreeMap<>();
        context.forEachDevice((device, port, address) -> {
            UsbDeviceInfo last = known.get(port);
            Optional<UsbDeviceInfo> info =
                    last != null && last.address() == address ? Optional.of(last) : read(device, port, address);
            info.ifPresent(found -> present.put(port, found));
        });
        known = present;
        return List.copyOf(present.values());
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (context != null) {
            context.close();
        }
    }

    private static Optional<UsbDeviceInfo> read(Device device, String port, int address) {
        return RawDescriptors.of(device)
                .filter(descriptors -> descriptors.get(DEVICE_CLASS) != HUB_CLASS)
                .map(descriptors -> withStrings(device, new UsbDeviceInfo(port, address, descriptors, Map.of())));
    }

    private static UsbDeviceInfo withStrings(Device device, UsbDeviceInfo bare) {
        DeviceHandle handle = new DeviceHandle();
        if (!Descriptors.mayBeReader(bare) || LibUsb.open(device, handle) != LibUsb.SUCCESS) {
            return bare;
        }
        try {
            return new Descriptors((request, data, timeout) -> fetch(handle, request, data, timeout)).withStrings(bare);
        } catch (ReaderException e) {
            return bare;
        } finally {
            LibUsb.close(handle);
        }
    }

    /** A refusal counts as an empty answer. */
    private static int fetch(DeviceHandle handle, ControlRequest request, byte[] data, Duration timeout) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(data.length);
        int result = LibUsb.controlTransfer(
                handle,
                (byte) request.requestType(),
                (byte) request.request(),
                (short) request.value(),
                (short) request.index(),
                buffer,
                timeout.toMillis() + 1);
        buffer.get(data);
        return Math.max(0, result);
    }
}
