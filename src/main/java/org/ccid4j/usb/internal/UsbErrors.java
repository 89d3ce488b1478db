package org.ccid4j.usb.internal;

import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.UsbStallException;

/** The errors of a transfer, in the same words on every back end. {@code device} prints as the device's name. */
public final class UsbErrors {
    private UsbErrors() {}

    public static ReaderGoneException gone(Object device) {
        return new ReaderGoneException(device + " was unplugged");
    }

    public static ReaderClosedException closed(Object device) {
        return new ReaderClosedException(device + " is closed");
    }

    public static ReaderInterruptedException interrupted(Object device) {
        return Threads.interrupted("waiting for " + device);
    }

    public static ReaderTimeoutException timeout(Object device, int endpoint) {
        return new ReaderTimeoutException(device + " did not answer in time" + on(endpoint));
    }

    public static UsbStallException stalled(Object device, int endpoint) {
        return new UsbStallException(
                device + (endpoint == 0 ? " refused a control request" : " halted" + on(endpoint)));
    }

    public static ReaderException overflow(Object device, int endpoint) {
        return new ReaderException(device + " sent more than was asked for" + on(endpoint));
    }

    public static ReaderException busFault(Object device, int endpoint, String reason) {
        return new ReaderException("A transfer with " + device + " failed" + on(endpoint) + " (" + reason
                + "). Check the cable and the power supply");
    }

    private static String on(int endpoint) {
        return " on endpoint " + Text.hex(endpoint, 2);
    }
}
