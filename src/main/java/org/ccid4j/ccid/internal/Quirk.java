package org.ccid4j.ccid.internal;

/** A way in which a device departs from CCID or from its own descriptors. */
public enum Quirk {
    /** A firmware loader that looks like a reader. */
    BOOTLOADER,
    /** IccPowerOn with no card succeeds with the ATR 3B 00. */
    DUMMY_ATR,
    /** A card that does not answer gives an empty success with bError FE. */
    MUTE_IS_EMPTY_SUCCESS,
    /** The reply to a command of several packets may carry the sequence number before its own. */
    SEQUENCE_LAGS_WHEN_LONG,
    /** It does not implement Abort. */
    CANNOT_ABORT,
    /** Its first answers take seconds. */
    SLOW_START,
    /** It looks for cards only after an IccPowerOff. */
    POWER_OFF_STARTS_POLLING,
    /** Repeated GetSlotStatus makes it unstable, so its notifications are believed. */
    TRUST_NOTIFICATIONS,
    /** libnfc and nfcpy switch its card polling off and leave it so. */
    POLLING_LEFT_OFF
}
