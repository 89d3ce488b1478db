package org.ccid4j.dump;

import org.ccid4j.ReaderException;

/** The content of one dump file, in one of the formats. */
interface Format {
    TagImage read() throws ReaderException;

    /** The content with the blocks and counters of {@code image}, as far as it can take them, and all else kept. */
    byte[] updated(TagImage image) throws ReaderException;
}
