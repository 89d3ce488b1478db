package org.ccid4j.qa;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.RawChannel;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;

/** What a running script holds: its slot, the card of each slot that it has used, and the raw channel. */
final class ScriptSession {
    /** A card stays here after it has left, so that the lines meant for it fail instead of reaching the next. */
    private final Map<Slot, Card> cards = new HashMap<>();

    private Slot slot;
    private @Nullable RawChannel channel;

    ScriptSession(Slot slot) {
        this.slot = slot;
    }

    Slot slot() {
        return slot;
    }

    void use(Slot next) {
        endRawFrames();
        slot = next;
    }

    Card card() throws ReaderException {
        endRawFrames();
        Card card = cards.get(slot);
        if (card == null) {
            card = slot.connect();
            cards.put(slot, card);
        }
        return card;
    }

    Optional<Card> cardIfAny() throws ReaderException {
        try {
            return Optional.of(card());
        } catch (NoCardException empty) {
            return Optional.empty();
        }
    }

    /** Makes {@code card} the one that later lines talk to, and returns its ATR. */
    Bytes adopt(Card card) {
        cards.put(slot, card);
        return card.atr().bytes();
    }

    void forgetCard() {
        cards.remove(slot);
    }

    /** Stays open from one raw line to the next, so that the driver sends nothing in between. */
    RawChannel rawChannel() throws ReaderException {
        if (channel == null) {
            channel = slot.openRawChannel();
        }
        return channel;
    }

    void endRawFrames() {
        if (channel != null) {
            channel.close();
            channel = null;
            int affected = slot.info().usbInterface().number();
            cards.keySet().removeIf(other -> other.info().usbInterface().number() == affected);
        }
    }
}
