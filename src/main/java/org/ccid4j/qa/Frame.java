package org.ccid4j.qa;

import org.ccid4j.Bytes;

/**
 * Bytes that a result rests on.
 *
 * @param kind where they went or came from
 * @param bytes as they were, with nothing repaired
 */
public record Frame(Kind kind, Bytes bytes) {
    /** Where a frame went or came from. */
    public enum Kind {
        COMMAND(">"),
        REPLY("<"),
        /** The setup packet of a control transfer. */
        REQUEST("="),
        NOTIFICATION("!"),
        DESCRIPTOR(":");

        private final String mark;

        Kind(String mark) {
            this.mark = mark;
        }
    }

    /** A mark for the kind, and the bytes. */
    @Override
    public String toString() {
        return kind.mark + " " + bytes;
    }
}
