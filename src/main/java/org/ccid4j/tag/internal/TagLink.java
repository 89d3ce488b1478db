package org.ccid4j.tag.internal;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Slot;

/** How one family of readers reaches one tag, for one tap. The caller holds the reader exclusively. */
public interface TagLink {
    /** What a reader does beyond the storage commands of PC/SC part 3. */
    enum Ability {
        TYPE_A_FRAMES,
        FELICA_FRAMES,
        TOPAZ_FRAMES,
        ISO_15693_FRAMES,
        /** Type A frames need a session, and a tag's state does not carry over between that and the reader's commands. */
        FRAME_SESSIONS,
        /** One Read Binary gives all data blocks of a MIFARE Classic sector. */
        SECTOR_READS,
        /** P1 says whether trailers are included, and holds the high bits of a Topaz byte address. */
        ADDRESS_MODES,
        /** ACS's commands for value blocks. */
        VALUE_COMMANDS,
        /** Read Value Block takes Le 00 in place of 04. */
        VALUE_READ_WITHOUT_LENGTH,
        /** An increment or decrement can put its result into another block. */
        VALUE_TARGETS,
        /** The reader authenticates with 3DES and AES keys. */
        LONG_KEYS
    }

    /** The kinds of frame that a tag may speak. Checksums are the link's job. */
    enum Framing {
        TYPE_A,
        /** A frame and its answer start with their length. */
        FELICA,
        /** A frame has no padding and no UID. */
        TOPAZ,
        /** A frame is a command code and its parameters. An answer starts with the response flags. */
        ISO_15693
    }

    boolean has(Ability ability);

    Slot slot();

    Bytes uid();

    /** The card, ready for APDUs. A reselection may replace it. */
    Card card() throws ReaderException;

    /**
     * Sends a frame once; empty if the tag was silent or its answer damaged. If the reader turns the frame down, its
     * status word, CCID error or senseless reply is thrown.
     */
    Optional<Bytes> transceive(Framing framing, Bytes frame) throws ReaderException;

    /** Whether a frame is cheaper now than an APDU, which would first need the tag activated again. */
    boolean prefersFrames();

    /** Wakes the tag, as is needed after a refusal. Fails if it has left or another has taken its place. */
    void reselect() throws ReaderException;

    /** What the tag said while it was activated, if the reader tells. */
    Optional<Bytes> activationData(boolean iso14443) throws ReaderException;

    boolean awaitRemoval(Duration timeout) throws ReaderException;

    /** An operation is over: the reader must go back to watching the field. */
    void release() throws ReaderException;
}
