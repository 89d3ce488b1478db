package org.ccid4j.usb;

import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/**
 * Where a device is and what it says of itself.
 *
 * @param portPath the bus and the hub ports that lead to it, such as {@code 1-1.2}; it survives a reboot
 * @param address the number that the bus gave it, which changes with a replug
 * @param descriptors the device descriptor, then the whole active configuration, as the device sent them
 * @param strings the string descriptors that could be read, by index
 */
public record UsbDeviceInfo(String portPath, int address, Bytes descriptors, Map<Integer, String> strings) {
    /** The size of a device descriptor (USB 2.0, section 9.6.1). */
    public static final int DEVICE_DESCRIPTOR_SIZE = 18;

    private static final int ID_VENDOR = 8;
    private static final int ID_PRODUCT = 10;
    private static final int BCD_DEVICE = 12;
    private static final int I_MANUFACTURER = 14;
    private static final int I_PRODUCT = 15;
    private static final int I_SERIAL_NUMBER = 16;

    public UsbDeviceInfo {
        if (descriptors.length() < DEVICE_DESCRIPTOR_SIZE) {
            throw new IllegalArgumentException("a device descriptor has 18 bytes, not " + descriptors.length());
        }
        strings = Map.copyOf(strings);
    }

    public int vendorId() {
        return word(ID_VENDOR);
    }

    public int productId() {
        return word(ID_PRODUCT);
    }

    /** Such as {@code 072F:2200}. */
    public String usbId() {
        return Text.hex(vendorId(), 4) + ":" + Text.hex(productId(), 4);
    }

    /** The device's release number in BCD: 0x0207 is 2.07. */
    public int release() {
        return word(BCD_DEVICE);
    }

    public Optional<String> manufacturer() {
        return string(descriptors.get(I_MANUFACTURER));
    }

    public Optional<String> product() {
        return string(descriptors.get(I_PRODUCT));
    }

    public Optional<String> serial() {
        return string(descriptors.get(I_SERIAL_NUMBER));
    }

    /** A string descriptor, trimmed and with control characters escaped; empty if it is blank or unknown. */
    public Optional<String> string(int index) {
        String text = index == 0 ? "" : strings.getOrDefault(index, "").trim();
        return text.isEmpty() ? Optional.empty() : Optional.of(Text.printable(text));
    }

    /** Such as "ACR122U PICC Interface (072F:2200) at USB port 1-1.2". */
    @Override
    public String toString() {
        return product().orElse("device") + " (" + usbId() + ") at USB port " + portPath;
    }

    private int word(int offset) {
        return descriptors.get(offset) | descriptors.get(offset + 1) << 8;
    }
}
