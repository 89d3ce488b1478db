package org.ccid4j.acs;

/** A font of the ACR1222L's display. Each shows ASCII. A line has 16 columns of 8 pixels. */
public enum LcdFont {
    /** Two lines. It adds ISO 8859-15, and shows other characters as {@link #GB} does. */
    A(0x00, 2),
    /** Two lines. What it has beyond ASCII is not known, and is reached by {@link Lcd#writeCodes}. */
    B(0x10, 2),
    /** Four lines. What it has beyond ASCII is not known, and is reached by {@link Lcd#writeCodes}. */
    C(0x20, 4),
    /** Two lines of GB 2312: simplified Chinese, kana, Greek and Cyrillic. Each takes two columns, from an even one. */
    GB(0x00, 2);

    private final int selector;
    private final int lines;

    LcdFont(int selector, int lines) {
        this.selector = selector;
        this.lines = lines;
    }

    /** How many lines the display has in this font. */
    public int lines() {
        return lines;
    }

    int selector() {
        return selector;
    }
}
