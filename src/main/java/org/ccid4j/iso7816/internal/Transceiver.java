package org.ccid4j.iso7816.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** Sends bytes to a card and returns its answer. */
@FunctionalInterface
public interface Transceiver {
    Bytes transceive(Bytes command) throws ReaderException;
}
