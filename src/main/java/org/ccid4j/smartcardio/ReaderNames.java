package org.ccid4j.smartcardio;

import java.nio.charset.StandardCharsets;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;

/** The names of one reader's slots, in pcscd's form: {@code NAME [INTERFACE] (SERIAL) RR SS}. */
final class ReaderNames {
    /** pcscd has 128 bytes for a name, its two numbers and a closing zero. */
    private static final int MAX_STEM = 121;

    /** From libccid and acsccid. Other readers go by their USB strings, from which libccid's list is made. */
    private static final Map<String, String> BY_USB_ID = Map.of(
            "072F:2200", "ACS ACR122U PICC Interface",
            "072F:2206", "ACS ACR1222 3S PICC Reader",
            "072F:2303", "ACS ACR1552 1S CL Reader",
            "072F:2308", "ACS ACR1552 CL Reader");

    private final Map<Integer, String> bySlot = new LinkedHashMap<>();
    private final BitSet indices = new BitSet();

    /** Gives each interface the lowest index that is not {@code taken}. Slots that cannot be driven get no name. */
    ReaderNames(ReaderInfo reader, BitSet taken) {
        int index = -1;
        for (SlotInfo slot : reader.slots()) {
            if (slot.obstacle().isPresent()) {
                continue;
            }
            if (slot.slotInInterface() == 0) {
                index = taken.nextClearBit(index + 1);
                indices.set(index);
            }
            bySlot.put(
                    slot.index(),
                    stem(reader, slot) + " " + Text.hex(index, 2) + " " + Text.hex(slot.slotInInterface(), 2));
        }
    }

    /** By the slot's number on the reader. */
    Map<Integer, String> bySlot() {
        return bySlot;
    }

    void markIndices(BitSet taken) {
        taken.or(indices);
    }

    private static String stem(ReaderInfo reader, SlotInfo slot) {
        String interfaceName =
                dotted(reader.usb().string(slot.usbInterface().nameIndex()).orElse(""));
        String serial = dotted(reader.usb().serial().orElse(""));
        String stem = BY_USB_ID.getOrDefault(reader.usb().usbId(), reader.name())
                + (interfaceName.isEmpty() ? "" : " [" + interfaceName + "]")
                + (interfaceName.contains(serial) ? "" : " (" + serial + ")");
        return stem.substring(0, Math.min(stem.length(), MAX_STEM));
    }

    /** Each byte that is not ASCII becomes a dot. */
    private static String dotted(String text) {
        StringBuilder ascii = new StringBuilder();
        for (byte b : text.getBytes(StandardCharsets.UTF_8)) {
            ascii.append(b < 0 ? '.' : (char) b);
        }
        return ascii.toString();
    }
}
