package org.ccid4j.usb;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * One endpoint (USB 2.0, section 9.6.6).
 *
 * @param address bEndpointAddress, with bit 7 set for IN
 * @param type the transfer type
 * @param packetSize wMaxPacketSize, at most 2047
 */
public record UsbEndpoint(int address, Type type, int packetSize) {
    private static final int SIZE = 7;
    private static final int IN = 0x80;
    private static final int TYPE_MASK = 0x03;
    private static final int PACKET_SIZE_MASK = 0x7FF;

    /** The transfer types, in the order of their codes. */
    public enum Type {
        CONTROL,
        ISOCHRONOUS,
        BULK,
        INTERRUPT
    }

    /** Whether data flows to the host. */
    public boolean isIn() {
        return (address & IN) != 0;
    }

    static UsbEndpoint parse(Bytes descriptor) throws MalformedDataException {
        if (descriptor.length() < SIZE) {
            throw new MalformedDataException("An endpoint descriptor is short", descriptor);
        }
        return new UsbEndpoint(
                descriptor.get(2),
                Type.values()[descriptor.get(3) & TYPE_MASK],
                (descriptor.get(4) | descriptor.get(5) << 8) & PACKET_SIZE_MASK);
    }
}
