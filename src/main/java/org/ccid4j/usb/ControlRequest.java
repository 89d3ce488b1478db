package org.ccid4j.usb;

/**
 * The setup packet of a control transfer, less its length (USB 2.0, section 9.3).
 *
 * @param requestType bmRequestType, with bit 7 set if the device sends the data
 * @param request bRequest
 * @param value wValue
 * @param index wIndex
 */
public record ControlRequest(int requestType, int request, int value, int index) {
    private static final int IN = 0x80;

    /** Whether data flows to the host. */
    public boolean isIn() {
        return (requestType & IN) != 0;
    }
}
