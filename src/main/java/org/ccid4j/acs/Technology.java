package org.ccid4j.acs;

/** A kind of tag that a reader can look for. {@link AcsReader#technologies()} tells which a model knows. */
public enum Technology {
    /** ISO 14443 type A, which includes MIFARE and NTAG. */
    TYPE_A,
    /** ISO 14443 type B. */
    TYPE_B,
    /** FeliCa, at either speed. */
    FELICA,
    /** Topaz and Jewel. */
    TOPAZ,
    ISO15693,
    INNOVATRON,
    /** ST's SRI and SRIX. */
    SRI,
    /** PicoPass over ISO 14443 type B. */
    PICOPASS_B,
    /** PicoPass over ISO 15693. */
    PICOPASS_15693,
    CTS
}
