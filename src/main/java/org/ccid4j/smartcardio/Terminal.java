package org.ccid4j.smartcardio;

import java.util.Objects;
import javax.smartcardio.Card;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminal;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.smartcardio.OpenSlot.Contents;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A name for a slot. As with pcscd, it stands for whichever reader has that name now, so it outlasts a replug. */
final class Terminal extends CardTerminal {
    private final Hub hub;
    private final String name;
    private final Object connecting = new Object();
    private volatile @Nullable Place place;
    private @Nullable Connection connection;

    private record Place(PluggedReader reader, int slot) {}

    Terminal(Hub hub, String name) {
        this.hub = hub;
        this.name = name;
    }

    @Override
    public String getName() {
        return name;
    }

    @Override
    public Card connect(String protocol) throws CardException {
        ConnectMode mode = ConnectMode.parse(protocol);
        synchronized (connecting) {
            Connection current = connection;
            if (current != null && current.isValid()) {
                if (!current.serves(mode)) {
                    throw new CardException("Cannot connect using " + protocol
                            + ", connection already established using " + current.getProtocol());
                }
                return current;
            }
            try {
                Connection made = Uninterrupted.call(() -> connect(mode));
                connection = made;
                return made;
            } catch (ReaderException e) {
                throw ScardError.connectFailure(e);
            }
        }
    }

    @Override
    public boolean isCardPresent() throws CardException {
        try {
            return Uninterrupted.call(this::look).hasCard();
        } catch (ReaderException e) {
            throw ScardError.of(e).exception("isCardPresent()", e);
        }
    }

    @Override
    public boolean waitForCardPresent(long timeout) throws CardException {
        try (Wait wait = new Wait(hub.news(), timeout)) {
            for (Contents now = look(); !now.hasCard(); now = look()) {
                if (!wait.sleep(now.lookAgainAfter())) {
                    return false;
                }
            }
            return true;
        } catch (ReaderException e) {
            throw ScardError.of(e).exception("waitForCardPresent()", e);
        }
    }

    /** A card that is swapped for another faster than the reader can be asked has been absent too. */
    @Override
    public boolean waitForCardAbsent(long timeout) throws CardException {
        try (Wait wait = new Wait(hub.news(), timeout)) {
            Contents first = look();
            for (Contents now = first; now.hasCard() && !now.hasOtherCardThan(first); ) {
                if (!wait.sleep(now.lookAgainAfter())) {
                    return false;
                }
                try {
                    now = look();
                } catch (NoReaderException unpluggedWithTheCard) {
                    return true;
                }
            }
            return true;
        } catch (ReaderException e) {
            throw ScardError.of(e).exception("waitForCardAbsent()", e);
        }
    }

    @Override
    public String toString() {
        return "PC/SC terminal " + name;
    }

    void moveTo(PluggedReader reader, int slot) {
        place = new Place(reader, slot);
    }

    /**
     * What the slot holds. Asking is harmless, so a failure gets a second try, which finds the reader recovered or
     * replugged.
     *
     * @throws NoReaderException if no reader has this name now
     */
    Contents look() throws ReaderException {
        try {
            return lookTwice();
        } catch (ReaderGoneException stillListed) {
            throw new NoReaderException(name + " was unplugged", stillListed);
        }
    }

    private Contents lookTwice() throws ReaderException {
        OpenSlot slot = open();
        try {
            return slot.look();
        } catch (ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException e) {
            LoggerFactory.getLogger(CcidProvider.class).debug("Asking {} again: {}", name, e.getMessage());
            return open().look();
        }
    }

    private Connection connect(ConnectMode mode) throws ReaderException {
        try {
            return new Connection(open(), mode);
        } catch (ReaderGoneException perhapsReplugged) {
            return new Connection(open(), mode);
        }
    }

    private OpenSlot open() throws ReaderException {
        Place known = Objects.requireNonNull(place);
        if (!known.reader().isOpen()) {
            if (!hub.scan().contains(this)) {
                throw new NoReaderException(name + " is not plugged in");
            }
            known = Objects.requireNonNull(place);
        }
        return known.reader().slot(known.slot());
    }
}
