/** USB transfers as Linux's usbmon reports them: made from a back end's calls, written to pcap and read back. */
@NullMarked
package org.ccid4j.usb.trace.internal;

import org.jspecify.annotations.NullMarked;
