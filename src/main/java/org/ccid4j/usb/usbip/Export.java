package org.ccid4j.usb.usbip;

import java.nio.ByteBuffer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;

/**
 * What a server tells of a device without its descriptors (Linux, Documentation/usb/usbip_protocol).
 *
 * @param configuration bConfigurationValue; 0 if the device has none, as after {@code usbip bind}
 * @param interfaceCount how many interface entries follow in a list; Linux has none for an unconfigured device
 */
record Export(String busId, int bus, int address, int usbId, int deviceClass, int configuration, int interfaceCount) {
    static final int SIZE = 312;
    static final int BUS_ID_SIZE = 32;

    private static final int BUS_ID = 256;
    private static final int BUS = 288;
    private static final int ADDRESS = 292;
    private static final int USB_ID = 300;
    private static final int DEVICE_CLASS = 306;
    private static final int CONFIGURATION = 309;
    private static final int INTERFACE_COUNT = 311;

    static Export decode(byte[] bytes) throws MalformedDataException {
        ByteBuffer entry = ByteBuffer.wrap(bytes);
        Bytes field = Bytes.copyOfRange(bytes, BUS_ID, BUS_ID + BUS_ID_SIZE);
        StringBuilder busId = new StringBuilder();
        for (int i = 0; i < BUS_ID_SIZE && field.get(i) != 0; i++) {
            busId.append((char) field.get(i));
        }
        if (!busId.toString().matches("[!-~]{1,31}")) {
            throw new MalformedDataException("it names a device by a bus ID that is no text", field);
        }
        return new Export(
                busId.toString(),
                entry.getInt(BUS),
                entry.getInt(ADDRESS),
                entry.getInt(USB_ID),
                entry.get(DEVICE_CLASS) & 0xFF,
                entry.get(CONFIGURATION) & 0xFF,
                entry.get(INTERFACE_COUNT) & 0xFF);
    }

    /** What stays the same for as long as the device is plugged in. */
    Export identity() {
        return new Export(busId, bus, address, usbId, deviceClass, 0, 0);
    }

    /** How a transfer names the device. */
    int deviceId() {
        return bus << 16 | address;
    }

    @Override
    public String toString() {
        return "device " + Text.hex(usbId >>> 16, 4) + ":" + Text.hex(usbId & 0xFFFF, 4) + " at USB port " + busId;
    }
}
