package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;

/**
 * The endpoints of one CCID interface, with no driver in between, so that even a reader that the driver gives up on can
 * be judged. It takes almost anything as a reply, and logs it: the frame checks then say what was wrong with it.
 */
final class Wire {
    private static final int LONGEST_MESSAGE = 65_554;
    private static final int MAX_DRAINED = 64;
    private static final int MAX_KEPT_EXTENSIONS = 4;
    private static final int CLASS_OUT = 0x21;
    private static final int ABORT = 0x01;

    private final UsbConnection connection;
    private final int interfaceNumber;
    private final UsbEndpoint in;
    private final UsbEndpoint out;
    private final Patience patience;
    private final byte[] buffer;
    private final List<Exchange> log = new ArrayList<>();
    private Bytes lastReply = Bytes.EMPTY;
    private int sequence;
    private boolean inStep;

    Wire(UsbConnection connection, SlotInfo slot, UsbEndpoint in, UsbEndpoint out, Patience patience) {
        this.connection = connection;
        this.interfaceNumber = slot.usbInterface().number();
        this.in = in;
        this.out = out;
        this.patience = patience;
        int longest = (int) Math.min(slot.descriptor().maxMessageLength(), LONGEST_MESSAGE);
        this.buffer = new byte[(longest / in.packetSize() + 2) * in.packetSize()];
    }

    /** Passes on what ends the whole run. Any other error is something that the reader did. */
    static void rethrowIfFinal(ReaderException e) throws ReaderException {
        if (e instanceof ReaderGoneException
                || e instanceof ReaderClosedException
                || e instanceof ReaderInterruptedException) {
            throw e;
        }
    }

    int inPacketSize() {
        return in.packetSize();
    }

    int outPacketSize() {
        return out.packetSize();
    }

    /** The exchanges that the frame checks judge. */
    List<Exchange> log() {
        return log;
    }

    boolean isInStep() {
        return inStep;
    }

    /** Has the reader brought back into step before the next check. */
    void distrust() {
        inStep = false;
    }

    /** The frame for {@code command}, with the next sequence number. */
    Bytes number(CcidCommand command, int slot) {
        sequence = (sequence + 1) & 0xFF;
        return command.encode(slot, sequence);
    }

    /** With {@code byPacket} each read takes one packet, which leaves any zero-length packet for the next. */
    Exchange exchange(Bytes frame, Duration wait, boolean byPacket) throws ReaderException {
        Exchange exchange = transfer(frame, wait, byPacket ? new byte[in.packetSize()] : buffer);
        log.add(exchange);
        return exchange;
    }

    /** The next transfer, which is empty for a zero-length packet, if one comes in time. */
    Optional<Bytes> poll(Duration wait) throws ReaderException {
        return poll(buffer, wait);
    }

    Bytes control(ControlRequest request, int length) throws ReaderException {
        byte[] data = new byte[length];
        return Bytes.copyOfRange(data, 0, connection.control(request, data, patience.answer()));
    }

    /** The control half of an abort, which names the bulk half that must follow. */
    ControlRequest abortRequest(Bytes abortFrame) {
        int value = abortFrame.get(RawReply.SEQUENCE) << 8 | abortFrame.get(RawReply.SLOT);
        return new ControlRequest(CLASS_OUT, ABORT, value, interfaceNumber);
    }

    void clearHalts() throws ReaderException {
        connection.clearHalt(in);
        connection.clearHalt(out);
    }

    /**
     * Tries ever stronger remedies until the reader answers, and says whether it does. None of this is judged, since
     * what an earlier command or program left behind is not the reader's fault.
     */
    boolean recover(int slot, Duration firstWait, Runnable afterReset) throws ReaderException {
        for (Remedy remedy : Remedy.values()) {
            try {
                apply(remedy, slot, afterReset);
                drain();
                Duration wait = remedy == Remedy.DRAIN ? firstWait : patience.brief();
                if (transfer(number(CcidCommand.getSlotStatus(), slot), wait, buffer)
                        .isAnswered()) {
                    drain();
                    inStep = true;
                    return true;
                }
            } catch (ReaderException didNotHelp) {
                rethrowIfFinal(didNotHelp);
            }
        }
        return false;
    }

    private enum Remedy {
        DRAIN,
        CLEAR_HALTS,
        ABORT,
        RESET
    }

    private void apply(Remedy remedy, int slot, Runnable afterReset) throws ReaderException {
        if (remedy == Remedy.CLEAR_HALTS) {
            clearHalts();
        } else if (remedy == Remedy.ABORT) {
            Bytes frame = number(CcidCommand.abort(), slot);
            control(abortRequest(frame), 0);
            transfer(frame, patience.brief(), buffer);
        } else if (remedy == Remedy.RESET) {
            connection.reset();
            afterReset.run();
        }
    }

    private void drain() throws ReaderException {
        int drained = 0;
        while (drained < MAX_DRAINED && poll(patience.quiet()).isPresent()) {
            drained++;
        }
    }

    private Exchange transfer(Bytes frame, Duration wait, byte[] into) throws ReaderException {
        Exchange exchange = new Exchange(frame);
        try {
            connection.write(out, frame.toArray(), wait);
            receive(exchange, wait, into);
        } catch (ReaderTimeoutException e) {
            exchange.ending = Exchange.Ending.SILENCE;
        } catch (UsbStallException e) {
            exchange.ending = Exchange.Ending.STALL;
        } catch (ReaderException e) {
            rethrowIfFinal(e);
            exchange.ending = Exchange.Ending.BUS_ERROR;
        }
        inStep &= exchange.isAnswered();
        return exchange;
    }

    private void receive(Exchange exchange, Duration wait, byte[] into) throws ReaderException {
        Deadline limit = Deadline.after(patience.extended());
        RawReply suspect = null;
        while (!limit.hasPassed()) {
            int frameCount = exchange.frames.size();
            Optional<RawReply> next = message(exchange, limit.atMost(suspect == null ? wait : patience.grace()), into);
            if (next.isEmpty() && suspect == null) {
                boolean extended = limit.hasPassed() && !exchange.replies.isEmpty();
                exchange.ending = extended ? Exchange.Ending.ENDLESS : Exchange.Ending.SILENCE;
                return;
            }
            RawReply reply = next.isPresent() ? next.get() : Objects.requireNonNull(suspect);
            exchange.sawRepeat |= next.isPresent() && suspect != null;
            suspect = null;
            if (next.isPresent() && isRepeat(reply, exchange)) {
                // If nothing follows, it was the answer of a reader that gives every reply the same number.
                suspect =
                        exchange.type().map(type -> reply.is(type.replyType())).orElse(true) ? reply : null;
                exchange.sawRepeat |= suspect == null;
            } else if (!reply.hasHeader() || !reply.isTimeExtension()) {
                exchange.replies.add(reply);
                lastReply = reply.bytes();
                return;
            } else if (exchange.replies.size() < MAX_KEPT_EXTENSIONS) {
                exchange.replies.add(reply);
            }
            if (frameCount > 2 * MAX_KEPT_EXTENSIONS) {
                exchange.frames.subList(frameCount, exchange.frames.size()).clear();
            }
        }
        exchange.ending = exchange.replies.isEmpty() ? Exchange.Ending.SILENCE : Exchange.Ending.ENDLESS;
    }

    private boolean isRepeat(RawReply reply, Exchange exchange) {
        return reply.bytes().equals(lastReply) && reply.hasHeader() && reply.sequence() != exchange.sequence();
    }

    /** Joins transfers until there are as many bytes as dwLength says, or no more come. */
    private Optional<RawReply> message(Exchange exchange, Deadline deadline, byte[] into) throws ReaderException {
        Bytes first = Bytes.EMPTY;
        while (first.isEmpty()) {
            Optional<Bytes> transfer = poll(into, deadline.remaining());
            first = transfer.orElse(Bytes.EMPTY);
            if (first.isEmpty() && (transfer.isEmpty() || deadline.hasPassed())) {
                return Optional.empty();
            }
        }
        exchange.frames.add(new Frame(Frame.Kind.REPLY, first));
        RawReply reply = new RawReply(first);
        Deadline rest = Deadline.after(patience.answer());
        while (!reply.isWhole() && reply.bytes().length() <= LONGEST_MESSAGE && !rest.hasPassed()) {
            boolean endedShort = reply.bytes().length() % in.packetSize() != 0;
            Bytes more = poll(into, patience.grace()).orElse(Bytes.EMPTY);
            if (more.isEmpty()) {
                break;
            }
            exchange.wasSplit |= endedShort;
            exchange.frames.add(new Frame(Frame.Kind.REPLY, more));
            reply = new RawReply(reply.bytes().concat(more));
        }
        return Optional.of(reply);
    }

    private Optional<Bytes> poll(byte[] into, Duration wait) throws ReaderException {
        try {
            return Optional.of(Bytes.copyOfRange(into, 0, connection.read(in, into, wait)));
        } catch (ReaderTimeoutException nothing) {
            return Optional.empty();
        }
    }
}
