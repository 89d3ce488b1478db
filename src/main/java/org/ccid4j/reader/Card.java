package org.ccid4j.reader;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.ccid.internal.CardSession;
import org.ccid4j.ccid.internal.DeviceGate;
import org.ccid4j.ccid.internal.Tap;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.internal.FollowUps;
import org.jspecify.annotations.Nullable;

/**
 * A powered card, for one tap. After a removal or a swap every command fails with {@link CardRemovedException}, and
 * after a reset with {@link CardResetException}, so nothing meant for this card reaches the next. No command is ever
 * sent twice.
 *
 * <p>It holds no resource of its own. Two values are equal if they stand for the same power-up of the same card.
 */
public final class Card {
    private static final CommandApdu GET_UID =
            CommandApdu.of(0xFF, 0xCA, 0x00, 0x00).withNe(256);

    private final Slot slot;
    private final CardSession session;

    Card(Slot slot, CardSession session) {
        this.slot = slot;
        this.session = session;
    }

    public Slot slot() {
        return slot;
    }

    public Atr atr() {
        return session.activation().atr();
    }

    public Protocol protocol() {
        return session.activation().protocol();
    }

    /**
     * Reads the UID of a contactless card (PC/SC part 3, Get Data).
     *
     * @throws NotSupportedException for a contact card, which has none
     */
    public Bytes uid() throws ReaderException {
        if (slot.info().kind() != SlotKind.PICC && !atr().isContactless()) {
            throw new NotSupportedException("The card in " + slot + " is a contact card, and has no UID");
        }
        Bytes uid = transmit(GET_UID).requireSuccess("Reading the UID on " + slot);
        if (uid.isEmpty()) {
            throw new MalformedDataException(slot + " gave an empty UID");
        }
        return uid;
    }

    /** Sends an APDU, follows 61xx and 6Cxx, and returns the whole response with whatever status word it has. */
    public ResponseApdu transmit(CommandApdu command) throws ReaderException {
        return transmit(command, slot.reader().timeout());
    }

    /** {@link #transmit(CommandApdu)} with a timeout of its own. */
    public ResponseApdu transmit(CommandApdu command, Duration timeout) throws ReaderException {
        Bytes response = transmitWithFollowUps(command, Deadline.after(timeout));
        try {
            return ResponseApdu.parse(response);
        } catch (MalformedDataException e) {
            throw e.within("The card in " + slot + " gave no APDU response; transmitRaw takes any reply");
        }
    }

    /** Sends any bytes and returns any reply. If the bytes form an APDU, 61xx and 6Cxx are followed. */
    public Bytes transmit(Bytes command) throws ReaderException {
        Optional<CommandApdu> apdu = CommandApdu.tryParse(command);
        return apdu.isPresent()
                ? transmitWithFollowUps(apdu.get(), slot.reader().deadline())
                : transmitRaw(command);
    }

    /** Sends any bytes and returns the reply as it comes: 61xx and 6Cxx are left alone, and no status word is needed. */
    public Bytes transmitRaw(Bytes command) throws ReaderException {
        return transmitRaw(command, slot.reader().timeout());
    }

    /** {@link #transmitRaw(Bytes)} with a timeout of its own. */
    public Bytes transmitRaw(Bytes command, Duration timeout) throws ReaderException {
        if (command.isEmpty()) {
            throw new IllegalArgumentException("a command has at least one byte");
        }
        return slot.driver().transmit(session, command, Deadline.after(timeout));
    }

    /** Whether commands are still accepted, as far as is known without asking the reader. */
    public boolean isValid() {
        return session.isLive() && slot.reader().isOpen();
    }

    /** Waits until this card has left, and returns false if it is still there after {@code timeout}. */
    public boolean awaitRemoval(Duration timeout) throws ReaderException {
        return slot.awaitEnd(session.tap(), timeout);
    }

    /**
     * Powers the card off and on, and returns the value to use from now on.
     *
     * @throws CardRemovedException if this tap is over; the next card is never reset in its place
     */
    public Card reset() throws ReaderException {
        return new Card(
                slot,
                slot.driver()
                        .powerOn(
                                session,
                                Voltage.AUTOMATIC,
                                Set.of(protocol()),
                                slot.reader().deadline()));
    }

    /** Cuts the card's power, which ends its authentications. Does nothing if this value is no longer valid. */
    public void powerOff() throws ReaderException {
        slot.driver().powerOff(session, slot.reader().deadline());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Card that && session == that.session;
    }

    @Override
    public int hashCode() {
        return session.hashCode();
    }

    @Override
    public String toString() {
        return atr().cardName().orElse("card") + " in " + slot;
    }

    Tap tap() {
        return session.tap();
    }

    private Bytes transmitWithFollowUps(CommandApdu command, Deadline deadline) throws ReaderException {
        if (command.isExtended() && slot.driver().address().ccidInterface().level() == ExchangeLevel.SHORT_APDU) {
            throw new NotSupportedException(
                    slot + " takes only short APDUs, of at most 255 data bytes and 256 expected. Nothing was sent.");
        }
        DeviceGate gate = slot.reader().device().gate();
        gate.enter(deadline);
        try {
            return FollowUps.exchange(bytes -> slot.driver().transmit(session, bytes, deadline), command);
        } finally {
            gate.leave();
        }
    }
}
