package org.ccid4j.acs;

import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Raw frames between the ACR1552U and a card (PC/SC part 3; the manual's section 5.3.3.6). The reader looks for no
 * cards until the session is closed, so always use it in a try-with-resources.
 *
 * <p>A failure is a {@link StatusWordException}, also where the reader hides it in a reply that ends in 90 00. Its
 * status word is {@link #NO_ANSWER} if the card was silent.
 */
public final class TransparentSession implements AutoCloseable {
    /** The status word for a card that did not answer in time. */
    public static final int NO_ANSWER = 0x6401;

    // P2 of the command.
    private static final int MANAGE = 0x00;
    private static final int EXCHANGE = 0x01;
    private static final int SWITCH = 0x02;

    // Tags of the data objects.
    private static final int START = 0x81;
    private static final int END = 0x82;
    private static final int FIELD_OFF = 0x83;
    private static final int FIELD_ON = 0x84;
    private static final int PROTOCOL = 0x8F;
    private static final int FLAGS = 0x90;
    private static final int BITS_SENT = 0x91;
    private static final int BITS_RECEIVED = 0x92;
    private static final int TRANSCEIVE = 0x95;
    private static final int RECEPTION = 0x96;
    private static final int CARD_DATA = 0x97;
    private static final int TIMER = 0x5F46;
    private static final int ATR = 0x5F51;
    private static final int PARAMETER = 0xFF6E;

    // Tags inside a parameter object.
    private static final int FWTI = 0x03;
    private static final int BAUD = 0x05;
    private static final int PCB = 0x07;

    private static final int BAUD_106 = 0x98;
    private static final int MAX_FWTI = 15;
    private static final long FWT_UNIT_NANOS = 302_070;
    private static final int WHOLE_BYTE = 8;
    private static final Duration MIN_TIMEOUT = Duration.ofNanos(1000);
    private static final Duration MAX_TIMEOUT = Duration.ofSeconds(1);
    private static final Duration MIN_PAUSE = Duration.ofMillis(1);
    private static final Duration MAX_PAUSE = Duration.ofMillis(100);

    /** What a short APDU has left beside the timer, the bit count and the frame's own tag and length. */
    private static final int MAX_FRAME = 242;

    private final Slot slot;
    private final @Nullable Card card;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable Duration frameWaitingTime;
    private volatile boolean cardDisturbed;

    /** A radio standard. */
    public enum Standard {
        ISO_14443_A(0x00),
        ISO_14443_B(0x01),
        ISO_15693(0x02),
        FELICA(0x03),
        /** The one in use. */
        CURRENT(0xFF);

        private final int code;

        Standard(int code) {
            this.code = code;
        }
    }

    /** How far the reader activates a card. */
    public enum Layer {
        /** Modulation alone: the caller wakes and selects the card. */
        PART_2(0x02),
        /** The card is selected. */
        PART_3(0x03),
        /** The card takes APDUs. For ISO 14443 only. */
        PART_4(0x04);

        private final int code;

        Layer(int code) {
            this.code = code;
        }
    }

    /** What the reader does to frames on the caller's behalf. */
    public enum Framing {
        SEND_CRC(0x01),
        CHECK_CRC(0x02),
        SEND_PARITY(0x04),
        CHECK_PARITY(0x08),
        /** Adds and strips the PCB, CID and NAD of ISO 14443-4. */
        PROLOGUE(0x10);

        private final int bit;

        Framing(int bit) {
            this.bit = bit;
        }
    }

    /** What the reader found wrong with a card's frame. */
    public enum Defect {
        CRC(0x01),
        COLLISION(0x02),
        PARITY(0x04),
        FRAMING(0x08);

        private final int bit;

        Defect(int bit) {
            this.bit = bit;
        }
    }

    /**
     * A frame from a card.
     *
     * @param data its bytes
     * @param lastByteBits how many bits of the last byte count, from 1 to 8
     * @param defects empty if it came through intact
     */
    public record Frame(Bytes data, int lastByteBits, Set<Defect> defects) {
        public Frame {
            defects = Collections.unmodifiableSet(defects.isEmpty() ? Set.of() : EnumSet.copyOf(defects));
        }
    }

    private TransparentSession(Slot slot, @Nullable Card card) {
        this.slot = slot;
        this.card = card;
    }

    /** A session that needs no card. If it has used the radio, closing it makes the next connect activate afresh. */
    static TransparentSession start(Slot slot) throws ReaderException {
        return new TransparentSession(slot, null).begin();
    }

    /** A session that refuses once this tap is over. The card needs a reset before the next Read Binary. */
    static TransparentSession start(Card card) throws ReaderException {
        return new TransparentSession(card.slot(), card).begin();
    }

    public void fieldOn() throws ReaderException {
        send("Switching the field on", MANAGE, object(FIELD_ON), Duration.ZERO);
    }

    public void fieldOff() throws ReaderException {
        send("Switching the field off", MANAGE, object(FIELD_OFF), Duration.ZERO);
    }

    /** Switches the field off for 1 to 100 ms, timed by the reader, which resets every card in it. */
    public void resetField(Duration pause) throws ReaderException {
        Bytes timer = timer("a pause", pause, MIN_PAUSE, MAX_PAUSE);
        send("Resetting the field", MANAGE, object(FIELD_OFF).concat(timer).concat(object(FIELD_ON)), pause);
    }

    /**
     * Switches to a standard, and activates a card up to {@code layer}.
     *
     * @return the ATR at part 4; at part 3 the SAK for type A, or the protocol info for type B; otherwise empty
     */
    public Bytes switchProtocol(Standard standard, Layer layer) throws ReaderException {
        return switchProtocol(Bytes.EMPTY, standard, layer);
    }

    /** Activates an ISO 14443 card up to part 4 at {@code rate}, and returns its ATR. */
    public Bytes switchProtocol(Standard standard, BitRate rate) throws ReaderException {
        return switchProtocol(parameter(BAUD, BAUD_106 + rate.code()), standard, Layer.PART_4);
    }

    /** From now on the reader does {@code framing} and nothing else. */
    public void setFraming(Set<Framing> framing) throws ReaderException {
        send("Setting the framing", EXCHANGE, flags(framing), Duration.ZERO);
    }

    /** {@link #setFraming(Set)}, and the protocol control byte of the next ISO 14443-4 block. */
    public void setFraming(Set<Framing> framing, int pcb) throws ReaderException {
        if (pcb < 0 || pcb > 0xFF) {
            throw new IllegalArgumentException("a PCB is 0 to 255, not " + pcb);
        }
        send("Setting the framing", EXCHANGE, flags(framing).concat(parameter(PCB, pcb)), Duration.ZERO);
    }

    /** Makes {@link #transceive(Bytes)} wait 302 microseconds times 2 to the power of {@code fwti}, from 0 to 15. */
    public void setFwti(int fwti) throws ReaderException {
        if (fwti < 0 || fwti > MAX_FWTI) {
            throw new IllegalArgumentException("an FWTI is 0 to " + MAX_FWTI + ", not " + fwti);
        }
        send("Setting the FWTI", EXCHANGE, parameter(FWTI, fwti), Duration.ZERO);
        frameWaitingTime = Duration.ofNanos(FWT_UNIT_NANOS << fwti);
    }

    /** {@link #transceive(Bytes, Duration)} that waits as {@link #setFwti} said, or else for one second. */
    public Bytes transceive(Bytes frame) throws ReaderException {
        Duration wait = frameWaitingTime;
        return wait == null ? transceive(frame, MAX_TIMEOUT) : intact(exchange(Bytes.EMPTY, frame, wait));
    }

    /**
     * Sends 1 to 242 bytes, and returns the card's answer. A four-bit ACK or NAK comes as one byte.
     *
     * @param timeout how long the card may take, at most one second
     * @throws MalformedDataException if the answer came damaged
     */
    public Bytes transceive(Bytes frame, Duration timeout) throws ReaderException {
        return intact(transceiveBits(frame, WHOLE_BYTE, timeout));
    }

    /** Sends a frame whose last byte has 1 to 8 bits, and returns the answer even if it came damaged. */
    public Frame transceiveBits(Bytes frame, int lastByteBits, Duration timeout) throws ReaderException {
        if (lastByteBits < 1 || lastByteBits > WHOLE_BYTE) {
            throw new IllegalArgumentException("the last byte has 1 to 8 bits, not " + lastByteBits);
        }
        Bytes bits = lastByteBits == WHOLE_BYTE ? Bytes.EMPTY : object(BITS_SENT, lastByteBits);
        return exchange(bits.concat(timer("a card's timeout", timeout, MIN_TIMEOUT, MAX_TIMEOUT)), frame, timeout);
    }

    /** Ends the session, even if the card has gone or the thread is interrupted. Further calls do nothing. */
    @Override
    public void close() throws ReaderException {
        if (!closed.compareAndSet(false, true)) {
            return;
        }
        boolean interrupted = Thread.interrupted();
        try {
            if (slot.reader().isOpen()) {
                end();
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    boolean isOpen() {
        return !closed.get();
    }

    private TransparentSession begin() throws ReaderException {
        String action = "Starting a transparent session on " + slot;
        try {
            DataObjects.ofSuccess(transmit(command(MANAGE, object(START)), Duration.ZERO), action);
            return this;
        } catch (ReaderException e) {
            // The session may have started although its reply was lost.
            try {
                close();
            } catch (ReaderException second) {
                e.addSuppressed(second);
            }
            throw e;
        }
    }

    private void end() throws ReaderException {
        Bytes command = command(MANAGE, object(END));
        String action = "Ending the transparent session on " + slot;
        if (card != null && card.isValid()) {
            try {
                DataObjects.ofSuccess(card.transmitRaw(command), action);
                return;
            } catch (ReaderException e) {
                // Ending twice is harmless, and an escape needs no card.
                LoggerFactory.getLogger(TransparentSession.class).debug("Ending the session by escape instead", e);
            }
        }
        DataObjects.ofSuccess(slot.escape(command), action);
        if (card == null && cardDisturbed) {
            // The firmware has lost track of the card's state, and refuses Read Binary until it activates it again.
            slot.send(CcidCommand.powerOff());
        }
    }

    private Bytes switchProtocol(Bytes options, Standard standard, Layer layer) throws ReaderException {
        if (layer == Layer.PART_4 && (standard == Standard.ISO_15693 || standard == Standard.FELICA)) {
            throw new IllegalArgumentException(standard + " has no part 4; only ISO 14443 has");
        }
        Bytes objects = options.concat(object(PROTOCOL, standard.code, layer.code));
        DataObjects reply = send("Switching to " + standard, SWITCH, objects, Duration.ZERO);
        return reply.find(ATR).orElse(reply.find(PROTOCOL).orElse(Bytes.EMPTY));
    }

    private Frame exchange(Bytes options, Bytes frame, Duration wait) throws ReaderException {
        if (frame.isEmpty() || frame.length() > MAX_FRAME) {
            throw new IllegalArgumentException("a frame has 1 to " + MAX_FRAME + " bytes, not " + frame.length());
        }
        String action = "Exchanging a frame";
        DataObjects reply = send(action, EXCHANGE, options.concat(DataObjects.encode(TRANSCEIVE, frame)), wait);
        Bytes data = reply.find(CARD_DATA)
                .orElseThrow(
                        () -> new MalformedDataException(action + " on " + slot + " got no card data", reply.reply()));
        Set<Defect> defects = EnumSet.noneOf(Defect.class);
        for (Defect defect : Defect.values()) {
            if ((reply.firstByte(RECEPTION) & defect.bit) != 0) {
                defects.add(defect);
            }
        }
        int bits = reply.firstByte(BITS_RECEIVED) % WHOLE_BYTE;
        return new Frame(data, bits == 0 ? WHOLE_BYTE : bits, defects);
    }

    private Bytes intact(Frame frame) throws MalformedDataException {
        // An ACK or NAK has neither CRC nor parity, and readers flag it as damaged.
        if (frame.data().length() == 1 && frame.lastByteBits() < WHOLE_BYTE) {
            return Bytes.of(frame.data().get(0) & ((1 << frame.lastByteBits()) - 1));
        }
        if (!frame.defects().isEmpty()) {
            throw new MalformedDataException(
                    "The card's answer on " + slot + " came damaged " + frame.defects(), frame.data());
        }
        return frame.data();
    }

    private DataObjects send(String action, int function, Bytes objects, Duration wait) throws ReaderException {
        if (closed.get()) {
            throw new IllegalStateException("this transparent session has ended");
        }
        cardDisturbed = true;
        return DataObjects.ofSuccess(transmit(command(function, objects), wait), action + " on " + slot);
    }

    private Bytes transmit(Bytes command, Duration wait) throws ReaderException {
        Duration limit = slot.reader().timeout();
        Duration timeout = limit.compareTo(Deadline.FOREVER) < 0 ? limit.plus(wait) : limit;
        return card != null ? card.transmitRaw(command, timeout) : slot.escape(command, timeout);
    }

    /** With no Le, as in the manual's examples and in programs that run on the reader. */
    private static Bytes command(int function, Bytes objects) {
        return Bytes.of(0xFF, 0xC2, 0x00, function, objects.length()).concat(objects);
    }

    private static Bytes object(int tag, int... value) {
        return DataObjects.encode(tag, Bytes.of(value));
    }

    private static Bytes parameter(int tag, int value) {
        return DataObjects.encode(PARAMETER, object(tag, value));
    }

    private static Bytes flags(Set<Framing> framing) {
        int switchedOff = 0;
        for (Framing feature : Framing.values()) {
            switchedOff |= framing.contains(feature) ? 0 : feature.bit;
        }
        return object(FLAGS, switchedOff, 0);
    }

    /** Microseconds with the low byte first; the manual's tables say otherwise, but its example is right. */
    private static Bytes timer(String what, Duration time, Duration min, Duration max) {
        if (time.compareTo(min) < 0 || time.compareTo(max) > 0) {
            throw new IllegalArgumentException(
                    what + " is " + Text.seconds(min) + " to " + Text.seconds(max) + ", not " + Text.seconds(time));
        }
        int micros = (int) (time.toNanos() / 1000);
        return object(TIMER, micros & 0xFF, micros >> 8 & 0xFF, micros >> 16 & 0xFF, 0);
    }
}
