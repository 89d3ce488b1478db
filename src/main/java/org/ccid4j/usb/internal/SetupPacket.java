package org.ccid4j.usb.internal;

import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbEndpoint;

/** The eight bytes that start a control transfer, and the standard requests (USB 2.0, sections 9.3 and 9.4). */
public final class SetupPacket {
    private static final int MAX_LENGTH = 0xFFFF;
    private static final int TO_ENDPOINT = 0x02;
    private static final int CLEAR_FEATURE = 1;
    private static final int ENDPOINT_HALT = 0;

    private SetupPacket() {}

    /** The packet for {@code request} with a data stage of {@code length} bytes. */
    public static byte[] encode(ControlRequest request, int length) {
        if (length > MAX_LENGTH) {
            throw new IllegalArgumentException("a control transfer moves at most 65535 bytes, not " + length);
        }
        return new byte[] {
            (byte) request.requestType(), (byte) request.request(),
            (byte) request.value(), (byte) (request.value() >> 8),
            (byte) request.index(), (byte) (request.index() >> 8),
            (byte) length, (byte) (length >> 8)
        };
    }

    public static ControlRequest clearHalt(UsbEndpoint endpoint) {
        return new ControlRequest(TO_ENDPOINT, CLEAR_FEATURE, ENDPOINT_HALT, endpoint.address());
    }
}
