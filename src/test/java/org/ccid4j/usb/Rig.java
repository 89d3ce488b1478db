package org.ccid4j.usb;

import org.ccid4j.sim.Simulator;

/** A back end with a simulated reader behind it. */
public interface Rig extends AutoCloseable {
    UsbBus bus();

    Simulator simulator();

    /** Makes a reader that the simulator has just got visible to the back end. */
    default void attach() throws Exception {}

    /** Linux's USB/IP host controller drops it, which no back end above that can help. */
    default boolean keepsDataOfCancelledReads() {
        return true;
    }

    @Override
    default void close() {
        bus().close();
    }

    /** For a back end that follows the simulator by itself. */
    record Direct(UsbBus bus, Simulator simulator) implements Rig {}
}
