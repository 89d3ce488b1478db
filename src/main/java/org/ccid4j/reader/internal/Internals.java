package org.ccid4j.reader.internal;

import java.util.Objects;
import java.util.function.Function;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;
import org.ccid4j.usb.UsbDevice;
import org.jspecify.annotations.Nullable;

/** Lets the layers above reach what the public API has no method for. Each class grants that as it is initialised. */
public final class Internals {
    private static volatile @Nullable Function<Slot, SlotDriver> drivers;
    private static volatile @Nullable Function<ReaderInfo, UsbDevice> devices;

    private Internals() {}

    public static void grantDrivers(Function<Slot, SlotDriver> access) {
        drivers = access;
    }

    public static void grantDevices(Function<ReaderInfo, UsbDevice> access) {
        devices = access;
    }

    public static SlotDriver driverOf(Slot slot) {
        return Objects.requireNonNull(drivers).apply(slot);
    }

    public static UsbDevice deviceOf(ReaderInfo reader) {
        return Objects.requireNonNull(devices).apply(reader);
    }
}
