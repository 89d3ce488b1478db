/** What Linux tells of its USB devices and their holders, for error messages and {@code ccid doctor}. Not API. */
@NullMarked
package org.ccid4j.usb.libusb.internal;

import org.jspecify.annotations.NullMarked;
