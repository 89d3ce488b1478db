package org.ccid4j.ccid;

/** How much of the card protocol a reader runs by itself (CCID 1.1, section 3.2). */
public enum ExchangeLevel {
    CHARACTER("character"),
    TPDU("TPDU"),
    SHORT_APDU("short APDU"),
    EXTENDED_APDU("extended APDU");

    private final String label;

    ExchangeLevel(String label) {
        this.label = label;
    }

    @Override
    public String toString() {
        return label;
    }
}
