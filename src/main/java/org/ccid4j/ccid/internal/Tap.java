package org.ccid4j.ccid.internal;

/** One stay of one card in a slot. It outlasts resets, and ends when the card leaves or may have been swapped. */
public final class Tap {
    private volatile boolean over;

    public boolean isOver() {
        return over;
    }

    void end() {
        over = true;
    }
}
