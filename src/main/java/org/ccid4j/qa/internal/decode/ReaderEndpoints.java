package org.ccid4j.qa.internal.decode;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** The endpoints of one CCID interface, and its level. An endpoint that it lacks is -1. */
public record ReaderEndpoints(int bulkOut, int bulkIn, int interruptIn, ExchangeLevel level) {
    private static final int SMART_CARD_CLASS = 0x0B;
    private static final int VENDOR_CLASS = 0xFF;

    /** Empty if the device is no reader. */
    public static List<ReaderEndpoints> of(UsbDeviceInfo device) throws MalformedDataException {
        List<ReaderEndpoints> found = new ArrayList<>();
        for (UsbInterface each : UsbInterface.listOf(device)) {
            Optional<Bytes> descriptor = each.extraDescriptors().stream()
                    .filter(extra -> extra.length() == ClassDescriptor.SIZE)
                    .findFirst();
            int type = each.interfaceClass();
            if (descriptor.isPresent() && (type == SMART_CARD_CLASS || type == VENDOR_CLASS || type == 0)) {
                found.add(new ReaderEndpoints(
                        address(each, UsbEndpoint.Type.BULK, false),
                        address(each, UsbEndpoint.Type.BULK, true),
                        address(each, UsbEndpoint.Type.INTERRUPT, true),
                        ClassDescriptor.parse(descriptor.get()).level()));
            }
        }
        return found;
    }

    private static int address(UsbInterface owner, UsbEndpoint.Type type, boolean in) {
        return owner.endpoints().stream()
                .filter(endpoint -> endpoint.type() == type && endpoint.isIn() == in)
                .mapToInt(UsbEndpoint::address)
                .findFirst()
                .orElse(-1);
    }
}
