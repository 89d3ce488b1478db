package org.ccid4j.sim;

import java.util.HashMap;
import java.util.Map;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.usb.UsbDeviceInfo;

/** Writes a reader's standard descriptors (USB 2.0, section 9.6). */
final class UsbDescriptors {
    static final int DEVICE = 1;
    static final int CONFIGURATION = 2;
    static final int STRING = 3;
    static final int BULK_PACKET = 64;

    private static final int INTERFACE = 4;
    private static final int ENDPOINT = 5;
    private static final int SMART_CARD_CLASS = 0x0B;
    private static final int HID_CLASS = 0x03;
    private static final int BULK = 2;
    private static final int INTERRUPT = 3;
    private static final int INTERRUPT_PACKET = 8;
    private static final int INTERRUPT_INTERVAL_MS = 10;
    private static final int CONFIGURATION_SIZE = 9;
    private static final int BUS_POWERED = 0x80;
    private static final int DRAWS_200_MA = 100;

    private final Map<Integer, String> strings = new HashMap<>();

    private UsbDescriptors() {}

    static UsbDeviceInfo describe(Blueprint reader, String portPath, int address) {
        UsbDescriptors writer = new UsbDescriptors();
        Bytes descriptors = writer.device(reader).concat(writer.configuration(reader));
        return new UsbDeviceInfo(portPath, address, descriptors, writer.strings);
    }

    private Bytes device(Blueprint reader) {
        int manufacturer = string(reader.manufacturer());
        int product = string(reader.product());
        int serial = string(reader.firmware().usbSerial());
        return Bytes.of(UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE, DEVICE)
                .concat(Wire.le16(reader.usbVersion()))
                .concat(Bytes.of(0, 0, 0, BULK_PACKET))
                .concat(Wire.le16(reader.vendorId()))
                .concat(Wire.le16(reader.productId()))
                .concat(Wire.le16(reader.release()))
                .concat(Bytes.of(manufacturer, product, serial, 1));
    }

    private Bytes configuration(Blueprint reader) {
        Bytes interfaces = Bytes.EMPTY;
        int count = 0;
        if (reader.firmware().isKeyboardOnly()) {
            interfaces = Bytes.of(9, INTERFACE, count++, 0, 0, HID_CLASS, 0, 0, 0);
        } else {
            for (Blueprint.CcidFunction function : reader.functions()) {
                interfaces = interfaces.concat(ccid(count++, function));
            }
        }
        return Bytes.of(CONFIGURATION_SIZE, CONFIGURATION)
                .concat(Wire.le16(CONFIGURATION_SIZE + interfaces.length()))
                .concat(Bytes.of(count, 1, 0, BUS_POWERED, DRAWS_200_MA))
                .concat(interfaces);
    }

    private Bytes ccid(int number, Blueprint.CcidFunction function) {
        boolean notifies = function.interrupt() != Blueprint.NO_ENDPOINT;
        Bytes interrupt = notifies
                ? Bytes.of(7, ENDPOINT, function.interrupt(), INTERRUPT, INTERRUPT_PACKET, 0, INTERRUPT_INTERVAL_MS)
                : Bytes.EMPTY;
        return Bytes.of(9, INTERFACE, number, 0, notifies ? 3 : 2, SMART_CARD_CLASS, 0, 0, string(function.name()))
                .concat(function.descriptor().bytes())
                .concat(interrupt)
                .concat(Bytes.of(7, ENDPOINT, function.out(), BULK, BULK_PACKET, 0, 0))
                .concat(Bytes.of(7, ENDPOINT, function.in(), BULK, BULK_PACKET, 0, 0));
    }

    private int string(String text) {
        if (text.isEmpty()) {
            return 0;
        }
        strings.put(strings.size() + 1, text);
        return strings.size();
    }
}
