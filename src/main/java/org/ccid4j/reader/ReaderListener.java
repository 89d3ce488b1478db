package org.ccid4j.reader;

import org.slf4j.LoggerFactory;

/**
 * Hears of cards and readers that come and go. Each listener has one thread for each reader, so it may block and talk
 * to the card; while it does, it hears nothing more of that reader. What it throws goes to {@link #failed}, and harms
 * no other listener.
 */
@FunctionalInterface
public interface ReaderListener {
    /** A card came, and is powered. A swap is a removal and then an arrival. */
    void cardArrived(Card card) throws Exception;

    /** The card left, or its reader did. */
    default void cardRemoved(Card card) throws Exception {}

    /** {@link Readers#watch} opened a reader. This comes before its cards, and is the place to set it up. */
    default void readerAttached(Reader reader) throws Exception {}

    /** The reader was unplugged. */
    default void readerDetached(ReaderInfo reader) throws Exception {}

    /** A reader could not be opened, a card not be powered, or another of these methods threw. Watching goes on. */
    default void failed(Exception cause) {
        LoggerFactory.getLogger(ReaderListener.class).warn("While watching for cards: {}", cause.toString());
    }
}
