package org.ccid4j.usb;

import org.ccid4j.ReaderException;

/** The device halted an endpoint, or refused a control request. */
public final class UsbStallException extends ReaderException {
    private static final long serialVersionUID = 1L;

    public UsbStallException(String message) {
        super(message);
    }
}
