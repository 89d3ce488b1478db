/** Records the traffic of any back end as a pcap file. */
@NullMarked
package org.ccid4j.usb.trace;

import org.jspecify.annotations.NullMarked;
