package org.ccid4j.sim.internal.tag;

/** What a reader can poll for. */
public enum Technology {
    TYPE_A,
    TYPE_B,
    FELICA_212,
    FELICA_424,
    TOPAZ,
    INNOVATRON,
    SRI,
    PICOPASS_14443B,
    PICOPASS_15693,
    ISO_15693,
    CTS
}
