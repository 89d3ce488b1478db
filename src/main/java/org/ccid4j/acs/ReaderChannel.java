package org.ccid4j.acs;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Slot;

/**
 * Sends commands to the reader itself, and checks the replies. It powers no card and resets none.
 *
 * <p>Each {@code action} names the command in errors, such as "Reading the serial number".
 */
final class ReaderChannel {
    private static final int PERIPHERAL = 0xE0;
    private static final int PERIPHERAL_REPLY = 0xE1;
    private static final int PSEUDO_APDU = 0xFF;
    private static final int HEADER = 5;

    private final Slot slot;
    private final Route route;

    /** How a command gets to the firmware. */
    interface Route {
        Bytes send(Bytes command, Duration timeout) throws ReaderException;
    }

    ReaderChannel(Slot slot, Route route) {
        this.slot = slot;
        this.route = route;
    }

    /** By CCID Escape to the contactless slot. */
    static ReaderChannel escapes(Reader reader) {
        Slot slot = NfcReader.contactlessSlot(reader);
        return new ReaderChannel(slot, slot::escape);
    }

    /** {@code FF INS P1 P2 Lc data}, where Lc is 00 if there is no data. */
    static Bytes pseudoApdu(int ins, int p1, int p2, Bytes data) {
        return Bytes.of(PSEUDO_APDU, ins, p1, p2, data.length()).concat(data);
    }

    /** {@code FF 00 function parameter 00}. */
    static Bytes pseudoApdu(int function, int parameter) {
        return pseudoApdu(0, function, parameter, Bytes.EMPTY);
    }

    /** {@code E0 00 P1 P2 Lc data}, where {@code function} holds P1 and P2. */
    static Bytes peripheralCommand(int function, Bytes data) {
        return Bytes.of(PERIPHERAL, 0, function >> 8, function & 0xFF, data.length())
                .concat(data);
    }

    Reader reader() {
        return slot.reader();
    }

    /** The whole reply, unchecked. */
    Bytes send(Bytes command) throws ReaderException {
        return send(command, Duration.ZERO);
    }

    /** The same for a command that the reader answers only after {@code runningTime}. */
    Bytes send(Bytes command, Duration runningTime) throws ReaderException {
        Duration usual = slot.reader().timeout();
        return route.send(command, usual.compareTo(Deadline.FOREVER) < 0 ? usual.plus(runningTime) : usual);
    }

    /** Sends a command whose only good reply is 90 00. */
    void run(String action, Bytes command) throws ReaderException {
        Bytes reply = send(command);
        if (!reply.equals(Replies.SUCCESS)) {
            throw unexpected(action, reply);
        }
    }

    /**
     * Sends {@code E0 00 P1 P2 Lc data}, and returns the data of the reply {@code E1 00 00 00 length data}.
     *
     * @param function P1 and P2, such as 0x18 or 0x0120
     * @param minLength the fewest data bytes that make sense; later firmware may give more
     */
    Bytes peripheral(String action, int function, Bytes data, int minLength) throws ReaderException {
        Bytes reply = send(peripheralCommand(function, data));
        return unwrap(reply)
                .filter(content -> content.length() >= minLength)
                .orElseThrow(() -> unexpected(action, reply));
    }

    /** Reads a setting of one byte. */
    int readByte(String action, int function) throws ReaderException {
        return peripheral(action, function, Bytes.EMPTY, 1).get(0);
    }

    /** Writes a setting of one byte, and returns the byte of the reply. */
    int writeByte(String action, int function, int value) throws ReaderException {
        return peripheral(action, function, Bytes.of(value), 1).get(0);
    }

    /** Writes a setting of one byte, and fails unless the bits of {@code mask} come back as they were sent. */
    void writeEchoed(String action, int function, int value, int mask) throws ReaderException {
        checkEcho(action, value & mask, writeByte(action, function, value) & mask);
    }

    /** Changes the bits of {@code mask} in a setting of one byte, and keeps the rest. Writes only if that differs. */
    void changeBits(String action, int function, int mask, int bits) throws ReaderException {
        exclusively(() -> {
            int old = readByte(action, function);
            int wanted = (old & ~mask) | (bits & mask);
            if (wanted != old) {
                writeEchoed(action, function, wanted, mask);
            }
        });
    }

    void checkEcho(String action, int sent, int kept) throws ReaderException {
        if (sent != kept) {
            throw new ReaderException(action + " failed on " + this + ": it was sent " + Text.hex(sent, 2)
                    + ", and kept " + Text.hex(kept, 2));
        }
    }

    /** Fails unless {@code kept} starts with what was sent. */
    void checkEcho(String action, Bytes sent, Bytes kept) throws ReaderException {
        if (!kept.startsWith(sent)) {
            throw new ReaderException(action + " failed on " + this + ": it was sent " + sent + ", and kept " + kept);
        }
    }

    /** Commands that belong together. */
    interface Steps {
        void run() throws ReaderException;
    }

    /** Runs {@code steps} with no other thread's command in between. */
    void exclusively(Steps steps) throws ReaderException {
        slot.reader().exclusively(() -> {
            steps.run();
            return true;
        });
    }

    /** The error for a reply that is not the one hoped for: a refusal if it is a bare status word, or else malformed. */
    ReaderException unexpected(String action, Bytes reply) {
        if (Replies.isRefusal(reply)) {
            return new StatusWordException(
                    action + " failed on " + this + ", which refused it with status " + reply,
                    reply.get(0) << 8 | reply.get(1));
        }
        String fault = reply.isEmpty() ? "an empty reply" : "a reply that does not fit the command";
        return new MalformedDataException(action + " failed on " + this + ", which gave " + fault, reply);
    }

    /** The data of a peripheral reply. The manuals differ on its first four bytes, but its length byte must hold. */
    static Optional<Bytes> unwrap(Bytes reply) {
        boolean wrapped = reply.length() >= HEADER
                && startsLikePeripheralReply(reply)
                && reply.get(HEADER - 1) == reply.length() - HEADER;
        return wrapped ? Optional.of(reply.slice(HEADER)) : Optional.empty();
    }

    static boolean startsLikePeripheralReply(Bytes reply) {
        return !reply.isEmpty() && (reply.get(0) == PERIPHERAL_REPLY || reply.get(0) == PERIPHERAL);
    }

    @Override
    public String toString() {
        return slot.reader().toString();
    }
}
