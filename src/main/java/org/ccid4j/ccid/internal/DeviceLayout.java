package org.ccid4j.ccid.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;

/**
 * A reader's interfaces and slots, as its descriptors and the quirk table give them.
 *
 * @param usb the device
 * @param profile its rows in the quirk table
 * @param interfaces its CCID interfaces; at least one
 * @param slots the slots of all of them, in order
 */
public record DeviceLayout(
        UsbDeviceInfo usb, Profile profile, List<CcidInterface> interfaces, List<SlotAddress> slots) {
    private static final int SMART_CARD_CLASS = 0x0B;
    private static final int VENDOR_CLASS = 0xFF;

    /** The layout of {@code device}; empty if it is no reader. */
    public static Optional<DeviceLayout> of(UsbDeviceInfo device) throws MalformedDataException {
        Profile profile = QuirkTable.lookUp(device);
        List<CcidInterface> interfaces = profile.has(Quirk.BOOTLOADER) ? List.of() : ccidInterfaces(device, profile);
        if (interfaces.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new DeviceLayout(device, profile, interfaces, slots(device, profile, interfaces)));
    }

    /** The manufacturer and product, or failing those what else is known. */
    public String name() {
        String product = usb.product().orElse(profile.model().orElse("CCID reader " + usb.usbId()));
        String manufacturer = usb.manufacturer().orElse("");
        return product.startsWith(manufacturer) ? product : manufacturer + " " + product;
    }

    /** How messages name the reader. */
    @Override
    public String toString() {
        return name() + " at USB port " + usb.portPath();
    }

    private static List<CcidInterface> ccidInterfaces(UsbDeviceInfo device, Profile profile)
            throws MalformedDataException {
        List<CcidInterface> interfaces = new ArrayList<>();
        for (UsbInterface candidate : UsbInterface.listOf(device)) {
            boolean declared = candidate.interfaceClass() == SMART_CARD_CLASS;
            boolean known = candidate.interfaceClass() == VENDOR_CLASS && profile.has(Quirk.VENDOR_CLASS);
            Optional<Bytes> descriptor = declared || known ? classDescriptor(candidate) : Optional.empty();
            if (descriptor.isPresent()) {
                interfaces.add(new CcidInterface(candidate, ClassDescriptor.parse(descriptor.get()), profile));
            } else if (declared) {
                throw new MalformedDataException(
                        device + " has no CCID class descriptor on interface " + candidate.number());
            }
        }
        return List.copyOf(interfaces);
    }

    /** Known by its size alone: some readers give it the type FF, and some put it behind the endpoints. */
    private static Optional<Bytes> classDescriptor(UsbInterface candidate) {
        for (Bytes descriptor : candidate.extraDescriptors()) {
            if (descriptor.length() == ClassDescriptor.SIZE) {
                return Optional.of(descriptor);
            }
        }
        return Optional.empty();
    }

    private static List<SlotAddress> slots(UsbDeviceInfo device, Profile profile, List<CcidInterface> interfaces) {
        List<SlotAddress> slots = new ArrayList<>();
        for (CcidInterface ccidInterface : interfaces) {
            int count = profile.slotsPerInterface()
                    .orElse(ccidInterface.descriptor().slotCount());
            for (int slot = 0; slot < count; slot++) {
                int index = slots.size();
                SlotKind kind = index < profile.slotKinds().size()
                        ? profile.slotKinds().get(index)
                        : count == 1 ? kindByName(device, ccidInterface, interfaces.size()) : SlotKind.ICC;
                slots.add(new SlotAddress(index, ccidInterface, slot, kind, label(kind, slots)));
            }
        }
        return List.copyOf(slots);
    }

    private static SlotKind kindByName(UsbDeviceInfo device, CcidInterface ccidInterface, int interfaceCount) {
        String name = device.string(ccidInterface.usb().nameIndex())
                .orElse(interfaceCount == 1 ? device.product().orElse("") : "");
        List<String> words = List.of(name.toUpperCase(Locale.ROOT).split(" ", -1));
        // A reader's only slot is where its cards go, whatever it is called.
        if (interfaceCount > 1 && words.contains("SAM")) {
            return SlotKind.SAM;
        }
        return Collections.disjoint(words, List.of("PICC", "CONTACTLESS", "CL", "NFC")) ? SlotKind.ICC : SlotKind.PICC;
    }

    /** SAMs are always numbered; of the other kinds, only those after the first. */
    private static String label(SlotKind kind, List<SlotAddress> earlier) {
        int number = 1;
        for (SlotAddress slot : earlier) {
            number += slot.kind() == kind ? 1 : 0;
        }
        String name = kind.name().toLowerCase(Locale.ROOT);
        return kind == SlotKind.SAM || number > 1 ? name + number : name;
    }
}
