package org.ccid4j.sim;

import java.util.List;

/**
 * What a reader is made of.
 *
 * @param release bcdDevice
 * @param usbVersion bcdUSB
 * @param functions its CCID interfaces, numbered from 0
 */
record Blueprint(
        int vendorId,
        int productId,
        int release,
        int usbVersion,
        String manufacturer,
        String product,
        List<Blueprint.CcidFunction> functions,
        Firmware firmware) {
    static final int USB_1_1 = 0x0110;
    static final int USB_2_0 = 0x0200;
    static final int NO_ENDPOINT = -1;

    /** One CCID interface, with the addresses of its endpoints. The name may be empty. */
    record CcidFunction(
            String name, ClassDescriptor descriptor, int out, int in, int interrupt, List<CardSlot> slots) {}
}
