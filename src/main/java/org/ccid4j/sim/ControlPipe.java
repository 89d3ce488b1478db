package org.ccid4j.sim;

import java.nio.charset.StandardCharsets;
import org.ccid4j.Bytes;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbDeviceInfo;
import org.jspecify.annotations.Nullable;

/** Answers the standard requests (USB 2.0, section 9.4) and those of the class (CCID 1.1, section 5.3). */
final class ControlPipe {
    // bmRequestType in the high byte, bRequest in the low one.
    private static final int GET_DEVICE_STATUS = 0x8000;
    private static final int GET_INTERFACE_STATUS = 0x8100;
    private static final int GET_ENDPOINT_STATUS = 0x8200;
    private static final int CLEAR_HALT = 0x0201;
    private static final int SET_HALT = 0x0203;
    private static final int SET_ADDRESS = 0x0005;
    private static final int GET_DESCRIPTOR = 0x8006;
    private static final int GET_CONFIGURATION = 0x8008;
    private static final int SET_CONFIGURATION = 0x0009;
    private static final int GET_INTERFACE = 0x810A;
    private static final int SET_INTERFACE = 0x010B;
    private static final int ABORT = 0x2101;

    private static final Bytes LANGUAGES = Bytes.of(4, UsbDescriptors.STRING, 0x09, 0x04);

    private ControlPipe() {}

    /** The data of the answer, or null for a stall. */
    static @Nullable Bytes answer(Device device, UsbDeviceInfo info, ControlRequest request) {
        int code = request.requestType() << 8 | request.request();
        return switch (code) {
            case GET_DEVICE_STATUS -> Bytes.of(0, 0);
            case SET_ADDRESS -> Bytes.EMPTY;
            case GET_DESCRIPTOR -> descriptor(info, request.value() >> 8, request.value() & 0xFF);
            case GET_CONFIGURATION -> Bytes.of(1);
            case SET_CONFIGURATION -> configure(device, request.value());
            case GET_ENDPOINT_STATUS, CLEAR_HALT, SET_HALT -> toEndpoint(device, code, request.index());
            case GET_INTERFACE_STATUS, GET_INTERFACE, SET_INTERFACE, ABORT -> toInterface(device, code, request);
            default -> null;
        };
    }

    private static @Nullable Bytes descriptor(UsbDeviceInfo info, int type, int index) {
        int split = UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE;
        return switch (type) {
            case UsbDescriptors.DEVICE -> info.descriptors().slice(0, split);
            case UsbDescriptors.CONFIGURATION -> index == 0 ? info.descriptors().slice(split) : null;
            case UsbDescriptors.STRING ->
                index == 0 ? LANGUAGES : string(info.strings().get(index));
            default -> null;
        };
    }

    private static @Nullable Bytes string(@Nullable String text) {
        if (text == null) {
            return null;
        }
        Bytes units = Bytes.of(text.getBytes(StandardCharsets.UTF_16LE));
        return Bytes.of(2 + units.length(), UsbDescriptors.STRING).concat(units);
    }

    /** This is all that a device behind Linux's USB/IP host controller sees of a port reset. */
    private static @Nullable Bytes configure(Device device, int configuration) {
        if (configuration > 1) {
            return null;
        }
        device.reset();
        return Bytes.EMPTY;
    }

    private static @Nullable Bytes toEndpoint(Device device, int code, int address) {
        for (CcidInterface ccid : device.interfaces()) {
            if (!ccid.hasEndpoint(address)) {
                continue;
            }
            if (code == GET_ENDPOINT_STATUS) {
                return Bytes.of(ccid.isHalted(address) ? 1 : 0, 0);
            }
            ccid.setHalted(address, code == SET_HALT);
            return Bytes.EMPTY;
        }
        return null;
    }

    private static @Nullable Bytes toInterface(Device device, int code, ControlRequest request) {
        if (request.index() < 0 || request.index() >= device.interfaces().size()) {
            return null;
        }
        boolean minimal = device.firmware().hasMinimalUsbStack();
        return switch (code) {
            case GET_INTERFACE_STATUS -> Bytes.of(0, 0);
            case GET_INTERFACE -> Bytes.of(0);
            case SET_INTERFACE -> minimal || request.value() != 0 ? null : Bytes.EMPTY;
            default ->
                !minimal && device.interfaces().get(request.index()).beginAbort(request.value() & 0xFF)
                        ? Bytes.EMPTY
                        : null;
        };
    }
}
