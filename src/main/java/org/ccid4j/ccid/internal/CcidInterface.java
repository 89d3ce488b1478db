package org.ccid4j.ccid.internal;

import java.util.Optional;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/**
 * One CCID interface of a device.
 *
 * @param usb its endpoints and number
 * @param descriptor its class descriptor
 */
public record CcidInterface(UsbInterface usb, ClassDescriptor descriptor) {
    /** A header, an extended APDU with 65,535 data bytes, and its Le. */
    private static final int LONGEST_MESSAGE = 65_554;

    private static final int SHORTEST_MESSAGE = 64;
    private static final int BULK_PROTOCOL = 0;

    public int number() {
        return usb.number();
    }

    public ExchangeLevel level() {
        return descriptor.level();
    }

    /** The most data bytes in one command, with a senseless dwMaxCCIDMessageLength brought into range. */
    public int maxDataLength() {
        long message = Math.max(SHORTEST_MESSAGE, Math.min(descriptor.maxMessageLength(), LONGEST_MESSAGE));
        return (int) message - CcidReply.HEADER_SIZE;
    }

    public Optional<UsbEndpoint> bulkIn() {
        return endpoint(UsbEndpoint.Type.BULK, true);
    }

    public Optional<UsbEndpoint> bulkOut() {
        return endpoint(UsbEndpoint.Type.BULK, false);
    }

    public Optional<UsbEndpoint> interruptIn() {
        return endpoint(UsbEndpoint.Type.INTERRUPT, true);
    }

    /** Why the driver cannot use this interface, if it cannot. */
    public Optional<String> obstacle() {
        if (usb.protocol() != BULK_PROTOCOL) {
            return Optional.of("it is an ICCD device, which talks over the control pipe");
        }
        if (level() == ExchangeLevel.CHARACTER) {
            return Optional.of("it works at character level");
        }
        if (!bulkIn().isPresent() || !bulkOut().isPresent()) {
            return Optional.of("it lacks a bulk endpoint");
        }
        return Optional.empty();
    }

    private Optional<UsbEndpoint> endpoint(UsbEndpoint.Type type, boolean in) {
        for (UsbEndpoint endpoint : usb.endpoints()) {
            if (endpoint.type() == type && endpoint.isIn() == in && endpoint.packetSize() > 0) {
                return Optional.of(endpoint);
            }
        }
        return Optional.empty();
    }
}
