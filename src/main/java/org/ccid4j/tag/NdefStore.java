package org.ccid4j.tag;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** The place where a formatted tag keeps its message, as just found. It serves one read or one write. */
interface NdefStore {
    /** One command that changes the tag. */
    interface Step {
        void run() throws ReaderException;
    }

    /** The longest message that fits, in bytes. */
    int capacity();

    /** Whether the tag declares that it can be written. */
    boolean writable();

    /** Fails if lock bits or a missing key keep even the length from being written. */
    default void checkUnlocked() throws ReaderException {}

    /** The length of the message as the tag states it, which may exceed the capacity. */
    int length();

    /** The encoded message; its length must be within the capacity. */
    Bytes read() throws ReaderException;

    /**
     * The commands that store {@code message}, which must fit. After each of them the tag holds the old message, an
     * empty one or the new one. Planning changes nothing, and fails if the tag is known to refuse a step.
     */
    List<Step> planWrite(Bytes message) throws ReaderException;
}
