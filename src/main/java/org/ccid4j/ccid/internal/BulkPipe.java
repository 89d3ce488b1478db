package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.slf4j.LoggerFactory;

/** The bulk endpoints of one interface: numbers each command, and finds the reply that belongs to it. */
final class BulkPipe {
    private static final int MAX_STALE_REPLIES = 32;
    private static final int ABORT_REQUEST_TYPE = 0x21;
    private static final int ABORT_REQUEST = 0x01;
    private static final Duration EMPTY_PACKET_WAIT = Duration.ofMillis(10);

    private final UsbConnection connection;
    private final int interfaceNumber;
    private final UsbEndpoint in;
    private final UsbEndpoint out;
    private final FrameReader frames;
    private final boolean leavesEmptyPacket;
    private boolean sequenceMayLag;
    private int nextSequence;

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
        if (mayLag) {
            // Gives the previous number to a reply of another type, so that no duplicate can pass for ours.
            exchange(slot, CcidCommand.getSlotStatus(), deadline);
        }
        int sequence = nextSequence;
        nextSequence = (sequence + 1) & 0xFF;
        CcidReply reply = frames.sendAndRead(out, command.encode(slot, sequence), deadline.atMost(patience));
        int stale = 0;
        while (true) {
            boolean lags =
                    mayLag && reply.sequence() == ((sequence - 1) & 0xFF) && reply.type() != ReplyType.SLOT_STATUS;
            boolean ours = reply.slot() == slot && (reply.sequence() == sequence || lags);
            if (ours && !reply.isTimeExtension()) {
                if (mayLag && !lags) {
                    sequenceMayLag = false;
                }
                frames.skipTrailer();
                return checkType(command, reply);
            }
            if (!ours && !reply.isTimeExtension() && ++stale == MAX_STALE_REPLIES) {
                throw new MalformedDataException("it sent " + stale + " replies that belong to other commands");
            }
            if (deadline.hasPassed()) {
                throw new ReaderTimeoutException("only time extensions and stale replies came");
            }
            int multiplier = reply.isTimeExtension() ? Math.max(1, reply.error()) : 1;
            reply = frames.read(deadline.atMost(patience.multipliedBy(multiplier)));
        }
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

    /** Readers refuse any command with a SlotStatus. */
    private static CcidReply checkType(CcidCommand command, CcidReply reply) throws MalformedDataException {
        if (reply.type() != command.type().replyType() && reply.type() != ReplyType.SLOT_STATUS && !reply.failed()) {
            throw new MalformedDataException("it answered with a " + reply.type() + " message");
        }
        return reply;
    }
}
