package org.ccid4j.acs;

/** A bit of the PICC operating parameter of the ACR122U and ACR1222L. All are set when the reader starts. */
public enum PiccOption {
    /** Look for ISO 14443 type A tags, which include MIFARE and NTAG. */
    TYPE_A,
    /** Look for ISO 14443 type B tags. */
    TYPE_B,
    /** Look for Topaz and Jewel tags. */
    TOPAZ,
    /** Look for FeliCa at 212 kbit/s. */
    FELICA_212,
    /** Look for FeliCa at 424 kbit/s. */
    FELICA_424,
    /** Look every 250 ms instead of every 500 ms. */
    FAST_POLLING,
    /** Activate ISO 14443-4 on a type A tag that offers it. Without this, a card that emulates MIFARE shows as MIFARE. */
    AUTO_ATS,
    /** Look for tags at all. */
    AUTO_POLLING
}
