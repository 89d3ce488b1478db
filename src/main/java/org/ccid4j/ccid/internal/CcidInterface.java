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
 * @param profile corrects that descriptor
 */
public record CcidInterface(UsbInterface usb, ClassDescriptor descriptor, Profile profile) {
    /** A header, an extended APDU with 65,535 data bytes, and its Le. */
    private static final int LONGEST_MESSAGE = 65_554;

    private static final int SHORTEST_MESSAGE = 64;
    private static final int SHORT_APDU_MESSAGE = 271;
    private static final int UNDERSTATED_MESSAGE = 263;
    private static final int ICCD_A = 1;
    private static final int ICCD_B = 2;

    public int number() {
        return usb.number();
    }

    public ExchangeLevel level() {
        ExchangeLevel claimed = descriptor.level();
        if (claimed == ExchangeLevel.SHORT_APDU && profile.has(Quirk.CHAINS_APDUS)) {
            return ExchangeLevel.EXTENDED_APDU;
        }
        boolean overstated = claimed == ExchangeLevel.EXTENDED_APDU && profile.has(Quirk.CANNOT_CHAIN_APDUS);
        return overstated ? ExchangeLevel.SHORT_APDU : claimed;
    }

    /** In bit/s. */
    long maxDataRate() {
        return Math.min(descriptor.maxDataRate(), profile.maxDataRate().orElse(Integer.MAX_VALUE));
    }

    /** The most data bytes in one command, with a senseless dwMaxCCIDMessageLength brought into range. */
    public int maxDataLength() {
        long message = Math.max(SHORTEST_MESSAGE, Math.min(descriptor.maxMessageLength(), LONGEST_MESSAGE));
        if (message == UNDERSTATED_MESSAGE && profile.has(Quirk.MESSAGE_LENGTH_UNDERSTATED)) {
            message = SHORT_APDU_MESSAGE;
        }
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
        if (usb.protocol() == ICCD_A || usb.protocol() == ICCD_B) {
            return Optional.of("it is an ICCD device of version " + (usb.protocol() == ICCD_A ? "A" : "B")
                    + ", which talks over the control pipe");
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
