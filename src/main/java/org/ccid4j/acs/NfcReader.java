package org.ccid4j.acs;

import org.ccid4j.ReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;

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
