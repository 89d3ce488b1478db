package org.ccid4j.sim;

import org.jspecify.annotations.Nullable;

/** What a model adds to CCID, or does against it. The defaults are those of a reader that does neither. */
interface Firmware {
    Firmware PLAIN = new Firmware() {};

    /** Answers a well-framed command in place of the slot, or gives null. */
    default @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        return null;
    }

    /** The reply as this model really sends it. */
    default Reply finish(HostCommand command, Reply reply) {
        return reply;
    }

    default void tagMoved(boolean present) {}

    /** Forgets all that is not saved. */
    default void powerCycle() {}

    /** Whether the reader leaves the bus and comes back once its replies are read. */
    default boolean wantsRestart() {
        return false;
    }

    /** Whether it stalls SET_INTERFACE and the ABORT request. */
    default boolean hasMinimalUsbStack() {
        return false;
    }

    default boolean isKeyboardOnly() {
        return false;
    }

    /** Empty for none. */
    default String usbSerial() {
        return "";
    }
}
