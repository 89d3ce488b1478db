package org.ccid4j.ccid;

/** What a reply says of the card in its slot: the low bits of bStatus. */
public enum CardStatus {
    /** Present and powered. */
    ACTIVE,
    /** Present and not powered. */
    INACTIVE,
    ABSENT
}
