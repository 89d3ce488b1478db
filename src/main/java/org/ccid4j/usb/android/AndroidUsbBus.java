package org.ccid4j.usb.android;

import android.hardware.usb.UsbConstants;
import android.hardware.usb.UsbDeviceConnection;
import android.hardware.usb.UsbManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.internal.Descriptors;
import org.ccid4j.usb.internal.DeviceCache;
import org.ccid4j.usb.internal.UsbErrors;

/**
 * The USB devices that an Android app has permission to use. Android does not tell the port, so a device's port path is
 * its bus and address, such as {@code 001/002}, and changes with a replug.
 */
public final class AndroidUsbBus implements UsbBus {
    private static final String NODE_FOLDER = "/dev/bus/usb/";
    private static final int ADDRESSES_PER_BUS = 1000;

    private final UsbManager manager;
    private final DeviceCache<android.hardware.usb.UsbDevice> cache =
            new DeviceCache<>(this::describe, AndroidUsbBus::isCcid);
    private final Supplier<android.hardware.usb.UsbRequest> requests;
    private volatile boolean closed;

    AndroidUsbBus(UsbManager manager, Supplier<android.hardware.usb.UsbRequest> requests) {
        this.manager = manager;
        this.requests = requests;
    }

    public static AndroidUsbBus of(UsbManager manager) {
        return new AndroidUsbBus(manager, android.hardware.usb.UsbRequest::new);
    }

    /** The CCID devices for which the app has yet to call {@code UsbManager.requestPermission}. */
    public List<android.hardware.usb.UsbDevice> devicesWithoutPermission() {
        List<android.hardware.usb.UsbDevice> devices =
                new ArrayList<>(manager.getDeviceList().values());
        devices.removeIf(device -> !isCcid(device) || manager.hasPermission(device));
        return List.copyOf(devices);
    }

    /**
     * Leaves out a device that the app may not open.
     *
     * @throws ReaderPermissionException if that is a reader, and there is no other
     */
    @Override
    public List<UsbDevice> devices() throws ReaderException {
        checkOpen();
        List<android.hardware.usb.UsbDevice> candidates =
                new ArrayList<>(manager.getDeviceList().values());
        candidates.removeIf(device -> !isCcid(device) && !hasInterface(device, UsbConstants.USB_CLASS_VENDOR_SPEC));
        return cache.devices(candidates);
    }

    @Override
    public void close() {
        closed = true;
    }

    private UsbDevice describe(android.hardware.usb.UsbDevice device) throws ReaderException {
        String port = device.getDeviceName().replace(NODE_FOLDER, "");
        String name = "the USB device " + port;
        UsbDeviceConnection handle = open(device, name);
        try (UsbConnection connection = connect(device, handle, name)) {
            byte[] raw = handle.getRawDescriptors();
            Bytes descriptors = Descriptors.active(raw == null ? Bytes.EMPTY : Bytes.of(raw), Descriptors.UNCONFIGURED);
            UsbDeviceInfo bare =
                    new UsbDeviceInfo(port, device.getDeviceId() % ADDRESSES_PER_BUS, descriptors, Map.of());
            return new Attached(this, device, new Descriptors(connection::control).withStrings(bare));
        }
    }

    private UsbDeviceConnection open(android.hardware.usb.UsbDevice device, Object name) throws ReaderException {
        checkOpen();
        UsbDeviceConnection handle = manager.hasPermission(device) ? manager.openDevice(device) : null;
        if (handle != null) {
            return handle;
        }
        if (!isAttached(device)) {
            throw UsbErrors.gone(name);
        }
        throw new ReaderPermissionException("Android does not let this app open " + name
                + ". Call UsbManager.requestPermission for each of AndroidUsbBus.devicesWithoutPermission()");
    }

    private UsbConnection connect(android.hardware.usb.UsbDevice device, UsbDeviceConnection handle, Object name) {
        return new AndroidConnection(device, handle, name, requests, () -> isAttached(device));
    }

    private boolean isAttached(android.hardware.usb.UsbDevice device) {
        return manager.getDeviceList().containsKey(device.getDeviceName());
    }

    private void checkOpen() throws ReaderClosedException {
        if (closed) {
            throw UsbErrors.closed("The USB bus");
        }
    }

    private static boolean isCcid(android.hardware.usb.UsbDevice device) {
        return hasInterface(device, UsbConstants.USB_CLASS_CSCID);
    }

    private static boolean hasInterface(android.hardware.usb.UsbDevice device, int interfaceClass) {
        return IntStream.range(0, device.getInterfaceCount())
                .anyMatch(i -> device.getInterface(i).getInterfaceClass() == interfaceClass);
    }

    private record Attached(AndroidUsbBus bus, android.hardware.usb.UsbDevice device, UsbDeviceInfo info)
            implements UsbDevice {
        @Override
        public UsbConnection open() throws ReaderException {
            return bus.connect(device, bus.open(device, info), info);
        }
    }
}
