package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The bulk endpoints of one interface: numbers each command, and finds the reply that belongs to it. */
final class BulkPipe {
    private static final int MAX_STALE_REPLIES = 32;
    private static final int ABORT_REQUEST_TYPE = 0x21;
    private static final int ABORT_REQUEST = 0x01;
    private static final Duration EMPTY_PACKET_WAIT = Duration.ofMillis(10);
    private static final Duration SHORT_GRACE = Duration.ofMillis(20);
    private static final Duration LONG_GRACE = Duration.ofMillis(250);

    private final UsbConnection connection;
    private final int interfaceNumber;
    private final UsbEndpoint in;
    private final UsbEndpoint out;
    private final FrameReader frames;
    private final boolean leavesEmptyPacket;
    private final boolean sequenceMayLag;
    private boolean lagExpected = true;
    private @Nullable CcidReply lastReply;
    private int nextSequence;

    /**
     * The reply that a command waits for.
     *
     * @param mayLag whether it may carry the number before {@code sequence}
     * @param grace how long such a reply is held back, in case one with the right number follows
     */
    private record Awaited(int slot, int sequence, boolean mayLag, Duration grace) {
        boolean isMatchedBy(CcidReply reply, int lag) {
            return reply.slot() == slot && reply.sequence() == ((sequence - lag) & 0xFF);
        }
    }

    BulkPipe(UsbConnection connection, CcidInterface ccidInterface, Profile profile) {
        this.connection = connection;
        this.interfaceNumber = ccidInterface.number();
        this.in = ccidInterface.bulkIn().get();
        this.out = ccidInterface.bulkOut().get();
        this.frames = new FrameReader(connection, in, ccidInterface.maxDataLength());
        this.leavesEmptyPacket = profile.has(Quirk.STRAY_EMPTY_PACKET);
        this.sequenceMayLag = profile.has(Quirk.SEQUENCE_LAGS_WHEN_LONG);
    }

    /** Sends {@code command} once and returns its final reply, which may say that it failed. */
    CcidReply exchange(int slot, CcidCommand command, Deadline deadline) throws ReaderException {
        return exchange(slot, command, deadline, Deadline.FOREVER);
    }

    /** The same, but a reader that is silent for {@code patience} has timed out. A time extension renews that. */
    CcidReply exchange(int slot, CcidCommand command, Deadline deadline, Duration patience) throws ReaderException {
        if (leavesEmptyPacket) {
            frames.drain(EMPTY_PACKET_WAIT, deadline.atMost(EMPTY_PACKET_WAIT));
        }
        boolean mayLag =
                sequenceMayLag && CcidReply.HEADER_SIZE + command.data().length() > out.packetSize();
        if (mayLag && lagExpected) {
            // Gives the previous number to a reply of another type, so that no duplicate can pass for ours.
            exchange(slot, CcidCommand.getSlotStatus(), deadline);
        }
        Duration grace = lagExpected ? SHORT_GRACE : LONG_GRACE;
        lagExpected |= mayLag;
        int sequence = nextSequence;
        nextSequence = (sequence + 1) & 0xFF;
        CcidReply first = frames.sendAndRead(out, command.encode(slot, sequence), deadline.atMost(patience));
        CcidReply reply = findReply(first, new Awaited(slot, sequence, mayLag, grace), deadline, patience);
        if (mayLag) {
            lagExpected = reply.sequence() != sequence;
        }
        lastReply = reply;
        frames.skipTrailer();
        return checkType(command, reply);
    }

    void drain(Duration quiet, Deadline deadline) throws ReaderException {
        frames.drain(quiet, deadline);
    }

    /** Both halves of an abort (CCID 1.1, section 5.3.1). */
    void abort(int slot, Deadline deadline) throws ReaderException {
        ControlRequest request =
                new ControlRequest(ABORT_REQUEST_TYPE, ABORT_REQUEST, nextSequence << 8 | slot, interfaceNumber);
        try {
            connection.control(request, new byte[0], deadline.remaining());
        } catch (UsbStallException refused) {
            LoggerFactory.getLogger(BulkPipe.class).debug("The ABORT request was refused; sending the bulk half alone");
        }
        exchange(slot, CcidCommand.abort(), deadline);
    }

    void clearHalts() throws ReaderException {
        connection.clearHalt(in);
        connection.clearHalt(out);
    }

    private CcidReply findReply(CcidReply first, Awaited awaited, Deadline deadline, Duration patience)
            throws ReaderException {
        CcidReply lagging = null;
        int stale = 0;
        for (CcidReply reply = first; ; ) {
            if (!reply.isTimeExtension()) {
                if (awaited.isMatchedBy(reply, 0)) {
                    return reply;
                }
                if (awaited.mayLag
                        && awaited.isMatchedBy(reply, 1)
                        && reply.type() != ReplyType.SLOT_STATUS
                        && !reply.equals(lastReply)) {
                    lagging = reply;
                }
                if (++stale == MAX_STALE_REPLIES) {
                    throw new MalformedDataException("it sent " + stale + " replies that belong to other commands");
                }
            }
            if (deadline.hasPassed()) {
                throw new ReaderTimeoutException("only time extensions and stale replies came");
            }
            if (reply.isTimeExtension() && awaited.isMatchedBy(reply, 0)) {
                lagging = null;
            }
            int multiplier = reply.isTimeExtension() ? Math.max(1, reply.error()) : 1;
            try {
                reply = frames.read(
                        deadline.atMost(lagging != null ? awaited.grace : patience.multipliedBy(multiplier)));
            } catch (ReaderTimeoutException silence) {
                if (lagging == null) {
                    throw silence;
                }
                return lagging;
            }
        }
    }

    /** Readers refuse any command with a SlotStatus. libccid checks no type, so a DataBlock is taken for an Escape too. */
    private static CcidReply checkType(CcidCommand command, CcidReply reply) throws MalformedDataException {
        boolean fits = reply.type() == command.type().replyType()
                || reply.type() == ReplyType.SLOT_STATUS
                || (reply.type() == ReplyType.DATA_BLOCK && command.type() == CommandType.ESCAPE);
        if (!fits && !reply.failed()) {
            throw new MalformedDataException("it answered with a " + reply.type() + " message");
        }
        return reply;
    }
}
