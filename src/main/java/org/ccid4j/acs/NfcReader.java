package org.ccid4j.acs;

import java.time.Duration;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.internal.TagFactory;

/**
 * A contactless reader of any make. For a model whose own commands ccid4j knows, it is an {@link AcsReader}. Safe for
 * use by several threads.
 */
public class NfcReader implements AutoCloseable {
    private final Reader reader;
    private final Slot slot;

    NfcReader(Reader reader) {
        this.reader = reader;
        this.slot = contactlessSlot(reader);
    }

    /** Opens the reader, as the class of its model if it has one. */
    public static NfcReader open(ReaderInfo info) throws ReaderException {
        return Models.open(info, NfcReader.class);
    }

    /** A reader that is open already, as the class of its model if it has one. Closing either closes both. */
    public static NfcReader of(Reader reader) throws ReaderException {
        return Models.recognise(reader);
    }

    /** The same reader at the level of slots, cards and APDUs. */
    public final Reader reader() {
        return reader;
    }

    /** The contactless slot. */
    public final Slot slot() {
        return slot;
    }

    /**
     * Waits for a tag, and finds out its type. One that is there already is returned at once.
     *
     * @throws NoCardException if none came in time
     */
    public final Tag awaitTag(Duration timeout) throws ReaderException {
        TagLinks.requireTagsVisible(this);
        return tag(slot.awaitCard(timeout));
    }

    /**
     * Finds out what type of tag a card is, such as one that a listener was given. Waking a tag after a refusal may
     * reset it, so from then on use {@link Tag#card()} in place of {@code card}.
     *
     * @throws NotSupportedException for a contact card or a SAM
     */
    public final Tag tag(Card card) throws ReaderException {
        if (!card.slot().reader().equals(reader)) {
            throw new IllegalArgumentException("the " + card + " does not belong to " + reader);
        }
        TagLinks.requireTagsVisible(this);
        return reader.exclusively(() -> TagFactory.identify(TagLinks.of(this, card)));
    }

    @Override
    public void close() {
        reader.close();
    }

    @Override
    public final String toString() {
        return reader.toString();
    }

    static Slot contactlessSlot(Reader reader) {
        for (Slot slot : reader.slots()) {
            if (slot.info().kind() == SlotKind.PICC) {
                return slot;
            }
        }
        return reader.slot();
    }
}
