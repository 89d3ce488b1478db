/** The default back end: this machine's USB, through usb4java and the libusb inside it. */
@NullMarked
package org.ccid4j.usb.libusb;

import org.jspecify.annotations.NullMarked;
