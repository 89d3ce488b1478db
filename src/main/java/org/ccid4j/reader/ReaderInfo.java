package org.ccid4j.reader;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.ccid.internal.DeviceLayout;
import org.ccid4j.ccid.internal.SlotAddress;
import org.ccid4j.reader.internal.Internals;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.jspecify.annotations.Nullable;

/** A reader that is plugged in, whether open or not. After a replug it is a new one, which is not equal to the old. */
public final class ReaderInfo {
    static {
        Internals.grantDevices(ReaderInfo::device);
    }

    private final Readers owner;
    private final UsbDevice device;
    private final DeviceLayout layout;

    ReaderInfo(Readers owner, UsbDevice device, DeviceLayout layout) {
        this.owner = owner;
        this.device = device;
        this.layout = layout;
    }

    /** The manufacturer and product, such as "ACS ACR122U PICC Interface". */
    public String name() {
        return layout.name();
    }

    /** The model that its USB ID stands for, such as "ACR1552U", if ccid4j knows it. */
    public Optional<String> model() {
        return layout.profile().model();
    }

    /** Where it is plugged in, such as {@code 1-1.2}. This survives a reboot, and tells identical readers apart. */
    public String portPath() {
        return layout.usb().portPath();
    }

    /** Its USB ID, strings and descriptors. */
    public UsbDeviceInfo usb() {
        return layout.usb();
    }

    public List<SlotInfo> slots() {
        List<SlotInfo> slots = new ArrayList<>();
        for (SlotAddress address : layout.slots()) {
            slots.add(new SlotInfo(address));
        }
        return List.copyOf(slots);
    }

    /**
     * Takes the reader for this program, from a kernel driver if need be. It changes no saved setting.
     *
     * @throws ReaderBusyException if another program has it, or this one already
     * @throws ReaderPermissionException if this user may not
     */
    public Reader open() throws ReaderException {
        return owner.open(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ReaderInfo that
                && portPath().equals(that.portPath())
                && usb().address() == that.usb().address()
                && usb().descriptors().equals(that.usb().descriptors());
    }

    @Override
    public int hashCode() {
        return 31 * portPath().hashCode() + usb().address();
    }

    /** Such as "ACS ACR122U PICC Interface at USB port 1-1.2". */
    @Override
    public String toString() {
        return layout.toString();
    }

    UsbDevice device() {
        return device;
    }

    DeviceLayout layout() {
        return layout;
    }
}
