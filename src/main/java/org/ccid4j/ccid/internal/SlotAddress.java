package org.ccid4j.ccid.internal;

import org.ccid4j.ccid.SlotKind;

/**
 * Where a slot is.
 *
 * @param index its number across all interfaces of the reader
 * @param ccidInterface the interface that it belongs to
 * @param slotInInterface bSlot
 * @param kind what it is for
 * @param label such as "picc" or "sam2"
 */
public record SlotAddress(int index, CcidInterface ccidInterface, int slotInInterface, SlotKind kind, String label) {}
