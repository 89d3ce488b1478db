package org.ccid4j.acs;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Slot;
import org.ccid4j.tag.internal.TagLink;
import org.jspecify.annotations.Nullable;

/** Reaches a tag by the commands of PC/SC part 3, which any contactless reader has. The models add to it. */
class PcscLink implements TagLink {
    /** A UID of four bytes that starts with this is drawn anew at each power-up (ISO 14443-3, section 6.5.4). */
    private static final int RANDOM_UID = 0x08;

    private final Set<Ability> abilities;
    private final Slot slot;
    private final Bytes uid;
    private volatile Card card;
    private volatile boolean gone;

    PcscLink(Card card, Set<Ability> abilities) throws ReaderException {
        this.abilities = abilities;
        this.slot = card.slot();
        this.uid = card.uid();
        this.card = card;
    }

    @Override
    public final boolean has(Ability ability) {
        return abilities.contains(ability);
    }

    @Override
    public final Slot slot() {
        return slot;
    }

    @Override
    public final Bytes uid() {
        return uid;
    }

    @Override
    public Card card() throws ReaderException {
        return current();
    }

    @Override
    public Optional<Bytes> transceive(Framing framing, Bytes frame) throws ReaderException {
        throw new NotSupportedException(slot.reader() + " cannot send " + framing + " frames");
    }

    @Override
    public boolean prefersFrames() {
        return false;
    }

    @Override
    public void reselect() throws ReaderException {
        Card before = current();
        try {
            card = before.reset();
            // A swap that the reader has not announced yet shows only in the UID.
            if (before.atr().storageCard().isPresent() && !isOurs(card.uid())) {
                throw lose(null);
            }
        } catch (NoCardException | CommandFailedException | StatusWordException e) {
            throw lose(e);
        }
    }

    @Override
    public Optional<Bytes> activationData(boolean iso14443) throws ReaderException {
        return Optional.empty();
    }

    @Override
    public final boolean awaitRemoval(Duration timeout) throws ReaderException {
        return card.awaitRemoval(timeout);
    }

    @Override
    public void release() throws ReaderException {}

    /** The card as it is, unless the tag has been found to be gone. */
    final Card current() throws CardRemovedException {
        if (gone) {
            throw new CardRemovedException("The tag left " + slot + ". The command was not sent.");
        }
        return card;
    }

    final boolean isOurs(Bytes found) {
        return found.equals(uid) || (isRandom(uid) && isRandom(found));
    }

    /** Refuses all further commands, and gives the error to throw. */
    final CardRemovedException lose(@Nullable ReaderException cause) {
        gone = true;
        return new CardRemovedException("The tag left " + slot + ". Whether its last command ran is unknown.", cause);
    }

    /** The data of a reply that ends in 90 00; empty for any other, and if the card was mute. */
    final Optional<Bytes> ask(Bytes command) throws ReaderException {
        return reply(command).filter(Replies::endsInSuccess).map(Replies::withoutSuccess);
    }

    final Optional<Bytes> reply(Bytes command) throws ReaderException {
        try {
            return Optional.of(card().transmitRaw(command));
        } catch (CommandFailedException e) {
            return silence(e);
        }
    }

    /** Empty if the failure is a mute card; any other is the reader's, and is thrown. */
    static Optional<Bytes> silence(CommandFailedException failure) throws CommandFailedException {
        if (!failure.isMute()) {
            throw failure;
        }
        return Optional.empty();
    }

    private static boolean isRandom(Bytes uid) {
        return uid.length() == 4 && uid.get(0) == RANDOM_UID;
    }
}
