package org.ccid4j.ccid.internal;

import java.util.Optional;
import org.ccid4j.MalformedDataException;
import org.ccid4j.usb.UsbDeviceInfo;

/** Devices that a person would take for a reader, and that are not listed as one. */
public final class Lookalikes {
    private static final int ACS = 0x072F;

    private Lookalikes() {}

    /** Why {@code device} is left out, and the cure; empty if it is a reader, or plainly something else. */
    public static Optional<String> explain(UsbDeviceInfo device) {
        Profile profile = QuirkTable.lookUp(device);
        if (profile.has(Quirk.BOOTLOADER)) {
            return Optional.of(device + " is in its bootloader. Plug it in again, or finish the firmware update");
        }
        try {
            if (DeviceLayout.of(device).isPresent()
                    || (device.vendorId() != ACS && !profile.model().isPresent())) {
                return Optional.empty();
            }
            return Optional.of(device + " has no CCID interface. It is a model that needs ACS's own driver, or it is in"
                    + " keyboard-only mode, which its manual tells how to leave");
        } catch (MalformedDataException e) {
            return Optional.of(e.getMessage() + ". If it is a reader, plug it in again");
        }
    }
}
