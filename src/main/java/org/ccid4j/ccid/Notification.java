package org.ccid4j.ccid;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/** A message on the interrupt endpoint (CCID 1.1, section 6.3). */
public sealed interface Notification {
    /** Reads one packet. */
    static Notification decode(Bytes packet) throws MalformedDataException {
        if (packet.length() >= 2 && packet.get(0) == SlotChange.TYPE) {
            return new SlotChange(packet.slice(1));
        }
        if (packet.length() >= 4 && packet.get(0) == HardwareError.TYPE) {
            return new HardwareError(packet.get(1), packet.get(2), packet.get(3));
        }
        throw new MalformedDataException("This is no CCID notification", packet);
    }

    /**
     * Cards came or went.
     *
     * @param states bmSlotICCState: two bits for each slot
     */
    record SlotChange(Bytes states) implements Notification {
        private static final int TYPE = 0x50;
        private static final int SLOTS_PER_BYTE = 4;
        private static final int PRESENT = 0x01;
        private static final int CHANGED = 0x02;

        /** Whether the message is long enough to speak of {@code slot}. */
        public boolean covers(int slot) {
            return slot >= 0 && slot / SLOTS_PER_BYTE < states.length();
        }

        public boolean isPresent(int slot) {
            return (bits(slot) & PRESENT) != 0;
        }

        /** Whether a card came or went since the last message, perhaps more than once. */
        public boolean hasChanged(int slot) {
            return (bits(slot) & CHANGED) != 0;
        }

        private int bits(int slot) {
            return covers(slot) ? states.get(slot / SLOTS_PER_BYTE) >> (2 * (slot % SLOTS_PER_BYTE)) : 0;
        }
    }

    /**
     * The reader found a fault in its hardware.
     *
     * @param slot bSlot
     * @param sequence bSeq of the command that was running
     * @param code bHardwareErrorCode; 1 is overcurrent
     */
    record HardwareError(int slot, int sequence, int code) implements Notification {
        private static final int TYPE = 0x51;
    }
}
