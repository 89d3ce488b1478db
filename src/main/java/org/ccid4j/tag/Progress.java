package org.ccid4j.tag;

/** Hears how far a dump or a restore has come. It is called on the caller's thread, while the reader is held. */
@FunctionalInterface
public interface Progress {
    /** {@code done} of {@code total} blocks are dealt with. */
    void update(int done, int total);
}
