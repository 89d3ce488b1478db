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
    POLLING_LEFT_OFF,
    /** A transparent session outlives the program that started it, and no card is found meanwhile. */
    SESSION_LEFT_OPEN,
    /** It refuses Escape, and takes its own commands, of class FF, only as if they were for the card. */
    OWN_COMMANDS_GO_TO_CARD,
    /** Its CCID interface has the class FF. */
    VENDOR_CLASS,
    /** On a USB 3 port it may leave a zero-length packet, which must be read before the next command. */
    STRAY_EMPTY_PACKET,
    /** It takes whole short APDUs, though dwMaxCCIDMessageLength is too small for them. */
    MESSAGE_LENGTH_UNDERSTATED,
    /** It chains extended APDUs, whatever level it claims. */
    CHAINS_APDUS,
    /** It claims extended APDUs, but takes only short ones. */
    CANNOT_CHAIN_APDUS,
    /** It does not pass a PPS on to the card. */
    NO_PPS,
    /** SetParameters for T=1 may fail, and the card then works without it after two resets. */
    T1_PARAMETERS_FAIL,
    /** It stops working on an S(IFS) request. */
    NO_IFSD_REQUEST,
    /** T=1 blocks that take more than one USB packet fail. */
    SHORT_T1_BLOCKS,
    /** It rejects all but payment cards until an Escape puts it into ISO mode. */
    STARTS_IN_EMV_MODE,
    /** IccPowerOn works only after an IccPowerOff. */
    POWER_OFF_BEFORE_ON
}
