package org.ccid4j.usb.libusb;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;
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
    private static final int I_MANUFACTURER = 14;
    private static final int I_SERIAL_NUMBER = 16;
    private static final int CCID_DESCRIPTOR_SIZE = 54;
    private static final int MAX_DESCRIPTOR_SIZE = 255;
    private static final int STRING_HEAD_SIZE = 2;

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
                .map(descriptors -> {
                    List<Integer> indexes = stringIndexes(new UsbDeviceInfo(port, address, descriptors, Map.of()));
                    return new UsbDeviceInfo(port, address, descriptors, strings(device, indexes));
                });
    }

    /** None unless the device has a descriptor of the size of CCID's, which vendor-class readers have too. */
    private static List<Integer> stringIndexes(UsbDeviceInfo device) {
        List<Integer> indexes = new ArrayList<>();
        try {
            for (UsbInterface each : UsbInterface.listOf(device)) {
                if (each.extraDescriptors().stream().anyMatch(extra -> extra.length() == CCID_DESCRIPTOR_SIZE)) {
                    indexes.add(each.nameIndex());
                }
            }
        } catch (MalformedDataException e) {
            return List.of();
        }
        for (int offset = I_MANUFACTURER; offset <= I_SERIAL_NUMBER && !indexes.isEmpty(); offset++) {
            indexes.add(device.descriptors().get(offset));
        }
        indexes.removeIf(index -> index == 0);
        return indexes;
    }

    private static Map<Integer, String> strings(Device device, List<Integer> indexes) {
        Map<Integer, String> strings = new HashMap<>();
        DeviceHandle handle = new DeviceHandle();
        if (indexes.isEmpty() || LibUsb.open(device, handle) != LibUsb.SUCCESS) {
            return strings;
        }
        try {
            Bytes languages = string(handle, 0, (short) 0);
            if (languages.length() >= Short.BYTES) {
                short language = ByteBuffer.wrap(languages.toArray())
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .getShort();
                for (int index : indexes) {
                    strings.put(
                            index, new String(string(handle, index, language).toArray(), UTF_16LE).trim());
                }
            }
            return strings;
        } finally {
            LibUsb.close(handle);
        }
    }

    private static Bytes string(DeviceHandle handle, int index, short language) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(MAX_DESCRIPTOR_SIZE);
        int length = LibUsb.getStringDescriptor(handle, (byte) index, language, buffer);
        byte[] text = new byte[Math.max(0, Math.min(length, buffer.get(0) & 0xFF) - STRING_HEAD_SIZE)];
        buffer.get(STRING_HEAD_SIZE, text);
        return Bytes.of(text);
    }
}
