/** The back end for programs that already hold a {@code javax.usb.UsbDevice}. It needs {@code usb4java-javax}. */
@NullMarked
package org.ccid4j.usb.javax;

import org.jspecify.annotations.NullMarked;
