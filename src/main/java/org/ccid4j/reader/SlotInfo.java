package org.ccid4j.reader;

import java.util.Optional;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.internal.SlotAddress;
import org.ccid4j.usb.UsbInterface;

/** What is known of a slot without opening its reader. */
public final class SlotInfo {
    private final SlotAddress address;

    SlotInfo(SlotAddress address) {
        this.address = address;
    }

    /** Its number on the reader, counted from 0 across all interfaces. */
    public int index() {
        return address.index();
    }

    public SlotKind kind() {
        return address.kind();
    }

    /** {@code picc}, {@code icc}, or {@code sam1} and so on. */
    public String label() {
        return address.label();
    }

    /** The USB interface that it belongs to. */
    public UsbInterface usbInterface() {
        return address.ccidInterface().usb();
    }

    /** Its number within that interface: bSlot. */
    public int slotInInterface() {
        return address.slotInInterface();
    }

    /** The class descriptor of that interface. */
    public ClassDescriptor descriptor() {
        return address.ccidInterface().descriptor();
    }

    /** Why ccid4j cannot drive this slot, if it cannot. */
    public Optional<String> obstacle() {
        return address.ccidInterface().obstacle();
    }

    @Override
    public String toString() {
        return label();
    }
}
