package org.ccid4j.smartcardio;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import javax.smartcardio.ATR;
import javax.smartcardio.CardChannel;
import javax.smartcardio.CardException;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.NoCardException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What {@code connect} returns: one tap of a card or, in direct mode, perhaps only the reader. */
final class Connection extends javax.smartcardio.Card {
    private static final Bytes OPEN_CHANNEL = Bytes.of(0x00, 0x70, 0x00, 0x00, 0x01);

    /** SunPCSC asks for SCARD_PROTOCOL_RAW in direct mode, and has no name for it. */
    private static final String RAW_PROTOCOL = "Unknown protocol 4";

    private enum State {
        CONNECTED,
        REMOVED,
        DISCONNECTED
    }

    private final OpenSlot slot;
    private final ConnectMode mode;
    private final ApduRules rules;
    private final ATR atr;
    private final Channel basicChannel = new Channel(this, 0);
    private final AtomicReference<@Nullable Thread> exclusiveOwner = new AtomicReference<>();
    private final AtomicReference<State> state = new AtomicReference<>(State.CONNECTED);

    /** A direct connection that began with no card takes the first that it transmits to. */
    private volatile @Nullable Card card;

    Connection(OpenSlot slot, ConnectMode asked) throws ReaderException {
        this.slot = slot;
        Card found;
        if (asked == ConnectMode.DIRECT) {
            found = slot.connectIfPossible().orElse(null);
            mode = asked;
            rules = ApduRules.DIRECT;
        } else {
            found = slot.connect(asked.protocols());
            mode = found.protocol() == Protocol.T0 ? ConnectMode.T0 : ConnectMode.T1;
            rules = ApduRules.current(found.protocol());
        }
        this.card = found;
        this.atr = new ATR(found == null ? new byte[0] : found.atr().bytes().toArray());
    }

    @Override
    public ATR getATR() {
        return atr;
    }

    @Override
    public String getProtocol() {
        return mode == ConnectMode.DIRECT ? RAW_PROTOCOL : mode.text();
    }

    @Override
    public CardChannel getBasicChannel() {
        checkConnected();
        return basicChannel;
    }

    @Override
    public CardChannel openLogicalChannel() throws CardException {
        Bytes reply = sendAsItIs("openLogicalChannel()", OPEN_CHANNEL);
        if (reply.length() != 3 || !reply.slice(1).equals(Channel.SUCCESS)) {
            throw new CardException("openLogicalChannel() failed, card response: " + reply);
        }
        if (reply.get(0) < 1 || reply.get(0) > ApduRules.LAST_CHANNEL) {
            throw new CardException("openLogicalChannel() failed: the card chose channel " + reply.get(0)
                    + ", not one from 1 to " + ApduRules.LAST_CHANNEL);
        }
        return new Channel(this, reply.get(0));
    }

    @Override
    public void beginExclusive() throws CardException {
        checkConnected();
        if (!exclusiveOwner.compareAndSet(null, Thread.currentThread())) {
            throw new CardException("Exclusive access has already been assigned to a thread");
        }
        try {
            Uninterrupted.call(this::requireLiveCard);
        } catch (ReaderException e) {
            exclusiveOwner.set(null);
            throw failure("beginExclusive()", e);
        }
    }

    @Override
    public void endExclusive() {
        checkConnected();
        if (!exclusiveOwner.compareAndSet(Thread.currentThread(), null)) {
            throw new IllegalStateException("Exclusive access not assigned to current Thread");
        }
    }

    @Override
    public byte[] transmitControlCommand(int controlCode, byte[] command) throws CardException {
        checkUsable();
        Bytes data = Bytes.of(Objects.requireNonNull(command, "command"));
        try {
            return Uninterrupted.call(() -> ControlCodes.run(slot.slot(), controlCode, data))
                    .toArray();
        } catch (ReaderException e) {
            throw failure("transmitControlCommand()", e);
        }
    }

    @Override
    public void disconnect(boolean reset) throws CardException {
        if (state.get() != State.CONNECTED) {
            return;
        }
        checkExclusive();
        try {
            Card current = card;
            if (reset && current != null && current.isValid()) {
                Uninterrupted.call(current::reset);
            }
        } catch (NoCardException | CommandFailedException e) {
            LoggerFactory.getLogger(CcidProvider.class).debug("The card did not come back: {}", e.getMessage());
        } catch (ReaderException e) {
            throw ScardError.of(e).exception("disconnect()", e);
        } finally {
            state.set(State.DISCONNECTED);
            exclusiveOwner.set(null);
        }
    }

    @Override
    public String toString() {
        return "PC/SC card in " + slot.slot() + ", protocol " + getProtocol() + ", state " + state.get();
    }

    /** Whether {@code connect} should return this again. If it has ended unnoticed, it counts as removed from now on. */
    boolean isValid() {
        if (state.get() != State.CONNECTED) {
            return false;
        }
        try {
            Uninterrupted.call(this::requireLiveCard);
            return true;
        } catch (ReaderException ended) {
            state.compareAndSet(State.CONNECTED, State.REMOVED);
            return false;
        }
    }

    boolean serves(ConnectMode asked) {
        return asked == ConnectMode.ANY || (asked == mode && asked != ConnectMode.DIRECT);
    }

    /** Sends {@code command}, which it may change, and the follow-ups that SunPCSC would. */
    byte[] transmit(byte[] command, int channel) throws CardException {
        return alone("transmit()", () -> rules.exchange(this::send, command, channel))
                .toArray();
    }

    Bytes sendAsItIs(String call, Bytes command) throws CardException {
        checkUsable();
        return alone(call, () -> send(command));
    }

    void checkUsable() throws CardException {
        checkConnected();
        checkExclusive();
    }

    void checkConnected() {
        State now = state.get();
        if (now != State.CONNECTED) {
            throw new IllegalStateException(
                    now == State.REMOVED ? "Card has been removed" : "Card has been disconnected");
        }
    }

    private void checkExclusive() throws CardException {
        Thread owner = exclusiveOwner.get();
        if (owner != null && !owner.equals(Thread.currentThread())) {
            throw new CardException("Exclusive access established by another Thread");
        }
    }

    /** No other thread's command comes between those of {@code exchange}. */
    private Bytes alone(String call, Reader.Sequence<Bytes> exchange) throws CardException {
        try {
            return Uninterrupted.call(() -> slot.slot().reader().exclusively(exchange));
        } catch (ReaderException e) {
            throw failure(call, e);
        }
    }

    private Bytes send(Bytes command) throws ReaderException {
        Card target = card;
        if (target == null) {
            target = slot.connectIfPossible().orElse(null);
            card = target;
        }
        return target != null ? target.transmitRaw(command) : slot.transmitToReader(command);
    }

    /** Fails if the reader has gone, or the card that this was made with. */
    private OpenSlot.Contents requireLiveCard() throws ReaderException {
        OpenSlot.Contents contents = slot.look();
        Card current = card;
        if (current != null && !current.isValid()) {
            throw new CardRemovedException("The card left " + slot.slot() + ", or lost its power");
        }
        return contents;
    }

    private CardException failure(String call, ReaderException cause) {
        ScardError error = ScardError.of(cause);
        if (error == ScardError.SCARD_W_REMOVED_CARD) {
            state.compareAndSet(State.CONNECTED, State.REMOVED);
        }
        return error.exception(call, cause);
    }
}
