package org.ccid4j.ccid.internal;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.usb.UsbDeviceInfo;

/**
 * What the quirk table says of one device.
 *
 * @param model its name in the vendor's catalogue
 * @param slotKinds the kinds of its slots, across all interfaces; empty if unknown
 * @param slotsPerInterface replaces a wrong bMaxSlotIndex
 * @param maxDataRate in bit/s; caps an overstated dwMaxDataRate
 * @param quirks how it misbehaves
 */
public record Profile(
        Optional<String> model,
        List<SlotKind> slotKinds,
        OptionalInt slotsPerInterface,
        OptionalInt maxDataRate,
        Set<Quirk> quirks) {
    public boolean has(Quirk quirk) {
        return quirks.contains(quirk);
    }

    /** Takes the table row by row, and keeps what the rows for one device say. */
    static final class Builder {
        private final UsbDeviceInfo device;
        private final Set<Quirk> quirks = EnumSet.noneOf(Quirk.class);
        private Optional<String> model = Optional.empty();
        private List<SlotKind> slotKinds = List.of();
        private OptionalInt slotsPerInterface = OptionalInt.empty();
        private OptionalInt maxDataRate = OptionalInt.empty();
        private boolean rowFits;

        Builder(UsbDeviceInfo device) {
            this.device = device;
        }

        Builder row(int vendorId, int... productIds) {
            rowFits = false;
            for (int productId : productIds) {
                rowFits |= device.vendorId() == vendorId && device.productId() == productId;
            }
            return this;
        }

        Builder releases(int first, int last) {
            rowFits &= device.release() >= first && device.release() <= last;
            return this;
        }

        Builder model(String name, SlotKind... kinds) {
            if (rowFits) {
                model = Optional.of(name);
                slotKinds = List.of(kinds);
            }
            return this;
        }

        Builder slotsPerInterface(int count) {
            if (rowFits) {
                slotsPerInterface = OptionalInt.of(count);
            }
            return this;
        }

        Builder maxDataRate(int bitsPerSecond) {
            if (rowFits) {
                maxDataRate = OptionalInt.of(bitsPerSecond);
            }
            return this;
        }

        Builder has(Quirk... more) {
            if (rowFits) {
                Collections.addAll(quirks, more);
            }
            return this;
        }

        Profile build() {
            return new Profile(model, slotKinds, slotsPerInterface, maxDataRate, Collections.unmodifiableSet(quirks));
        }
    }
}
