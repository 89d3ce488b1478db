/** The seam between the driver and a USB stack: list devices, claim interfaces, transfer bytes. */
@NullMarked
package org.ccid4j.usb;

import org.jspecify.annotations.NullMarked;
