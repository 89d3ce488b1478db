package org.ccid4j.reader.internal;

import java.util.Objects;
import java.util.function.Function;
import org.ccid4j.ccid.internal.SlotMonitor;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;

/** Reaches the monitor behind a slot, for which the public API has no method. */
public final class SlotAccess {
    private static volatile @Nullable Function<Slot, SlotMonitor> monitors;

    private SlotAccess() {}

    /** Called by {@link Slot}, before any instance exists. */
    public static void grant(Function<Slot, SlotMonitor> access) {
        monitors = access;
    }

    public static SlotMonitor monitor(Slot slot) {
        return Objects.requireNonNull(monitors).apply(slot);
    }
}
