package org.ccid4j.iso7816.internal;

/** No valid T=1 block came from the card. The protocol recovers from this, so users never see it. */
public final class BadBlockException extends Exception {
    private static final long serialVersionUID = 1L;

    private final boolean corrupted;

    /** {@code corrupted} is for a checksum or parity error, which T=1 tells from all others. */
    public BadBlockException(String problem, boolean corrupted) {
        super(problem, null, false, false);
        this.corrupted = corrupted;
    }

    boolean isCorrupted() {
        return corrupted;
    }
}
