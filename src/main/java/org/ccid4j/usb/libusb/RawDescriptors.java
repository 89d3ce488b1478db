package org.ccid4j.usb.libusb;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;
import org.usb4java.ConfigDescriptor;
import org.usb4java.Device;
import org.usb4java.DeviceDescriptor;
import org.usb4java.EndpointDescriptor;
import org.usb4java.Interface;
import org.usb4java.InterfaceDescriptor;
import org.usb4java.LibUsb;

/** Puts the descriptors that libusb has parsed back into their bytes (USB 2.0, section 9.6). */
final class RawDescriptors {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    private RawDescriptors() {}

    /** The device descriptor and the active configuration; empty if the device has none, or has left. */
    static Optional<Bytes> of(Device device) {
        DeviceDescriptor head = new DeviceDescriptor();
        ConfigDescriptor configuration = new ConfigDescriptor();
        if (LibUsb.getDeviceDescriptor(device, head) != LibUsb.SUCCESS
                || LibUsb.getActiveConfigDescriptor(device, configuration) != LibUsb.SUCCESS) {
            return Optional.empty();
        }
        try {
            RawDescriptors raw = new RawDescriptors();
            raw.add(head);
            raw.add(configuration);
            return Optional.of(Bytes.of(raw.out.toByteArray()));
        } finally {
            LibUsb.freeConfigDescriptor(configuration);
        }
    }

    private void add(DeviceDescriptor device) {
        bytes(LibUsb.DT_DEVICE_SIZE, LibUsb.DT_DEVICE);
        words(device.bcdUSB());
        bytes(device.bDeviceClass(), device.bDeviceSubClass(), device.bDeviceProtocol(), device.bMaxPacketSize0());
        words(device.idVendor(), device.idProduct(), device.bcdDevice());
        bytes(device.iManufacturer(), device.iProduct(), device.iSerialNumber(), device.bNumConfigurations());
    }

    private void add(ConfigDescriptor configuration) {
        bytes(LibUsb.DT_CONFIG_SIZE, LibUsb.DT_CONFIG);
        words(configuration.wTotalLength());
        bytes(configuration.bNumInterfaces(), configuration.bConfigurationValue(), configuration.iConfiguration());
        bytes(configuration.bmAttributes(), configuration.bMaxPower());
        extra(configuration.extra());
        for (Interface each : configuration.iface()) {
            for (InterfaceDescriptor setting : each.altsetting()) {
                add(setting);
            }
        }
    }

    private void add(InterfaceDescriptor setting) {
        bytes(LibUsb.DT_INTERFACE_SIZE, LibUsb.DT_INTERFACE, setting.bInterfaceNumber(), setting.bAlternateSetting());
        bytes(setting.bNumEndpoints(), setting.bInterfaceClass(), setting.bInterfaceSubClass());
        bytes(setting.bInterfaceProtocol(), setting.iInterface());
        extra(setting.extra());
        for (EndpointDescriptor endpoint : setting.endpoint()) {
            bytes(LibUsb.DT_ENDPOINT_SIZE, LibUsb.DT_ENDPOINT, endpoint.bEndpointAddress(), endpoint.bmAttributes());
            words(endpoint.wMaxPacketSize());
            bytes(endpoint.bInterval());
            extra(endpoint.extra());
        }
    }

    private void extra(@Nullable ByteBuffer descriptors) {
        while (descriptors != null && descriptors.hasRemaining()) {
            out.write(descriptors.get());
        }
    }

    private void words(int... values) {
        for (int value : values) {
            bytes(value, value >> 8);
        }
    }

    private void bytes(int... values) {
        for (int value : values) {
            out.write(value);
        }
    }
}
