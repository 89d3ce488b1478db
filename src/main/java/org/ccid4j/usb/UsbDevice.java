package org.ccid4j.usb;

import org.ccid4j.ReaderException;

/** One device, for as long as it stays plugged in. Holding it takes no resource. */
public interface UsbDevice {
    /** What is known of the device without opening it. A replug gives a value that is not equal. */
    UsbDeviceInfo info();

    /**
     * Opens the device, and claims nothing yet.
     *
     * @throws org.ccid4j.ReaderPermissionException if this user may not
     * @throws org.ccid4j.ReaderBusyException if another program has it
     * @throws org.ccid4j.ReaderGoneException if it was unplugged
     */
    UsbConnection open() throws ReaderException;
}
