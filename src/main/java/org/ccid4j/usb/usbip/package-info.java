/** The back end for readers that another machine exports over USB/IP. It needs no kernel module, root or native code. */
@NullMarked
package org.ccid4j.usb.usbip;

import org.jspecify.annotations.NullMarked;
