/** The back end for Android apps, over {@code UsbDeviceConnection}. */
@NullMarked
package org.ccid4j.usb.android;

import org.jspecify.annotations.NullMarked;
