package org.ccid4j.usb.javax;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import javax.usb.UsbConfiguration;
import javax.usb.UsbDisconnectedException;
import javax.usb.UsbHub;
import javax.usb.UsbPort;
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
 * Devices of javax.usb. A port path is made of javax.usb's port numbers, which usb4java hands out in the order in which
 * it finds devices, so it may not survive a restart.
 */
public final class JavaxUsbBus implements UsbBus {
    private static final int CLASS_SMART_CARD = 0x0B;
    private static final int CLASS_VENDOR = 0xFF;

    private final javax.usb.UsbDevice root;
    private final DeviceCache<javax.usb.UsbDevice> cache =
            new DeviceCache<>(this::describe, device -> hasInterface(device, CLASS_SMART_CARD));
    /** javax.usb tells no address, and the driver needs one to tell a replug by. */
    private final AtomicInteger addresses = new AtomicInteger();

    private volatile boolean closed;

    private JavaxUsbBus(javax.usb.UsbDevice root) {
        this.root = root;
    }

    /** That one device or, if it is a hub, whatever is plugged in beneath it. No interface of a reader may be claimed. */
    public static JavaxUsbBus of(javax.usb.UsbDevice deviceOrHub) {
        return new JavaxUsbBus(deviceOrHub);
    }

    /**
     * Leaves out a device that cannot be opened for its descriptors.
     *
     * @throws ReaderPermissionException if that is a reader, and there is no other
     */
    @Override
    public List<UsbDevice> devices() throws ReaderException {
        checkOpen();
        List<javax.usb.UsbDevice> candidates = new ArrayList<>();
        collect(root, candidates);
        return cache.devices(candidates);
    }

    @Override
    public void close() {
        closed = true;
    }

    private static void collect(javax.usb.UsbDevice device, List<javax.usb.UsbDevice> candidates) {
        if (device instanceof UsbHub hub) {
            for (Object child : hub.getAttachedUsbDevices()) {
                collect((javax.usb.UsbDevice) child, candidates);
            }
        } else if (portPath(device).isPresent()
                && (hasInterface(device, CLASS_SMART_CARD) || hasInterface(device, CLASS_VENDOR))) {
            candidates.add(device);
        }
    }

    /** javax.usb keeps no class descriptors, so the device is asked. */
    private UsbDevice describe(javax.usb.UsbDevice device) throws ReaderException {
        String port = portPath(device).orElseThrow(() -> UsbErrors.gone(device));
        try (UsbConnection connection = new JavaxConnection(device, "the device at USB port " + port)) {
            int configuration = device.getActiveUsbConfigurationNumber() & 0xFF;
            return new Attached(
                    this,
                    device,
                    new Descriptors(connection::control).read(port, addresses.incrementAndGet(), configuration));
        }
    }

    /** Empty after an unplug. */
    private static Optional<String> portPath(javax.usb.UsbDevice device) {
        Deque<String> numbers = new ArrayDeque<>();
        try {
            for (UsbPort port = device.getParentUsbPort(); port != null; ) {
                numbers.push(String.valueOf(port.getPortNumber() & 0xFF));
                port = port.getUsbHub().isRootUsbHub() ? null : port.getUsbHub().getParentUsbPort();
            }
        } catch (UsbDisconnectedException e) {
            return Optional.empty();
        }
        return Optional.of(String.join(".", numbers).replaceFirst("\\.", "-"));
    }

    private static boolean hasInterface(javax.usb.UsbDevice device, int interfaceClass) {
        UsbConfiguration configuration = device.getActiveUsbConfiguration();
        List<?> interfaces = configuration == null ? List.of() : configuration.getUsbInterfaces();
        return interfaces.stream()
                .map(each -> ((javax.usb.UsbInterface) each).getUsbInterfaceDescriptor())
                .anyMatch(descriptor -> (descriptor.bInterfaceClass() & 0xFF) == interfaceClass);
    }

    private void checkOpen() throws ReaderClosedException {
        if (closed) {
            throw UsbErrors.closed("The USB bus");
        }
    }

    private record Attached(JavaxUsbBus bus, javax.usb.UsbDevice device, UsbDeviceInfo info) implements UsbDevice {
        @Override
        public UsbConnection open() throws ReaderException {
            bus.checkOpen();
            if (portPath(device).isEmpty()) {
                throw UsbErrors.gone(info);
            }
            return new JavaxConnection(device, info);
        }
    }
}
