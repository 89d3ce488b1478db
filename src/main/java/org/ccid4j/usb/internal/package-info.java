/** What the USB back ends share. Not API. */
@NullMarked
package org.ccid4j.usb.internal;

import org.jspecify.annotations.NullMarked;
