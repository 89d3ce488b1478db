package org.ccid4j.tag;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** A tag's memory by byte address. It is written in units (a page, a block), each wholly or not at all. */
interface TlvMemory {
    /** The size of the unit that holds {@code address}. A unit starts at a multiple of its size. */
    int unitSize(int address);

    /** One or more whole units from the one at {@code address}; {@code wanted} bytes would save further calls. */
    Bytes read(int address, int wanted) throws ReaderException;

    void write(int address, Bytes unit) throws ReaderException;

    /** Fails if the tag would refuse one of the units at these ascending addresses, as far as it lets that be known. */
    void checkWritable(List<Integer> addresses) throws ReaderException;
}
