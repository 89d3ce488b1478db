package org.ccid4j.usb.libusb;

import java.util.List;
import org.ccid4j.ReaderException;
import org.ccid4j.usb.UsbDeviceInfo;

/** One way to find the attached devices. A device gives an equal value for as long as it stays plugged in. */
interface Listing {
    /** bDeviceClass of a hub, which is never a reader. */
    int HUB_CLASS = 9;

    List<UsbDeviceInfo> list() throws ReaderException;

    default void close() {}
}
