package org.ccid4j.usb;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * The default setting of one interface (USB 2.0, section 9.6.5).
 *
 * @param number bInterfaceNumber
 * @param interfaceClass bInterfaceClass
 * @param protocol bInterfaceProtocol
 * @param nameIndex iInterface, for {@link UsbDeviceInfo#string(int)}
 * @param endpoints in the device's order
 * @param extraDescriptors all other descriptors up to the next interface, whether before or behind the endpoints
 */
public record UsbInterface(
        int number,
        int interfaceClass,
        int protocol,
        int nameIndex,
        List<UsbEndpoint> endpoints,
        List<Bytes> extraDescriptors) {
    private static final int INTERFACE = 4;
    private static final int INTERFACE_SIZE = 9;
    private static final int ENDPOINT = 5;

    public UsbInterface {
        endpoints = List.copyOf(endpoints);
        extraDescriptors = List.copyOf(extraDescriptors);
    }

    /** The interfaces of the device's active configuration. */
    public static List<UsbInterface> listOf(UsbDeviceInfo device) throws MalformedDataException {
        List<Bytes> descriptors = split(device);
        List<UsbInterface> interfaces = new ArrayList<>();
        for (int i = 0; i < descriptors.size(); i++) {
            Bytes head = descriptors.get(i);
            if (head.get(1) != INTERFACE) {
                continue;
            }
            if (head.length() < INTERFACE_SIZE) {
                throw new MalformedDataException(device + " has a short interface descriptor", head);
            }
            int alternateSetting = head.get(3);
            if (alternateSetting == 0) {
                interfaces.add(parse(head, descriptors.subList(i + 1, descriptors.size())));
            }
        }
        return List.copyOf(interfaces);
    }

    private static UsbInterface parse(Bytes head, List<Bytes> following) throws MalformedDataException {
        List<UsbEndpoint> endpoints = new ArrayList<>();
        List<Bytes> extras = new ArrayList<>();
        for (Bytes descriptor : following) {
            int type = descriptor.get(1);
            if (type == INTERFACE) {
                break;
            } else if (type == ENDPOINT) {
                endpoints.add(UsbEndpoint.parse(descriptor));
            } else {
                extras.add(descriptor);
            }
        }
        return new UsbInterface(head.get(2), head.get(5), head.get(7), head.get(8), endpoints, extras);
    }

    private static List<Bytes> split(UsbDeviceInfo device) throws MalformedDataException {
        Bytes all = device.descriptors();
        List<Bytes> descriptors = new ArrayList<>();
        int offset = UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE;
        while (offset < all.length()) {
            int length = all.get(offset);
            if (length < 2 || offset + length > all.length()) {
                throw new MalformedDataException(
                        device + " has a descriptor of impossible length at offset " + offset, all.slice(offset));
            }
            descriptors.add(all.slice(offset, offset + length));
            offset += length;
        }
        return descriptors;
    }
}
