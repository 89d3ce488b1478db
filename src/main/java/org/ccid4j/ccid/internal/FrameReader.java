package org.ccid4j.ccid.internal;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;

/**
 * Puts replies together from bulk transfers.
 *
 * <p>It reads one packet, learns the length from it, and then asks for just the packets that are due. One large read
 * would never end on a reader that sends no zero-length packet after a reply that fills its last packet.
 */
final class FrameReader {
    /** Some readers send more than their descriptor allows; this much is always taken. */
    private static final int MIN_DATA_LIMIT = 1024;

    private static final int LENGTH_HIGH_BYTES = 3;
    private static final int SEQUENCE = 6;
    private static final int MAX_EMPTY_READS = 64;
    private static final int MAX_PADDING_PACKETS = 16;
    private static final int MAX_DRAINED_TRANSFERS = 2048;
    private static final int DRAIN_PACKETS = 64;
    private static final Duration REST_OF_FRAME = Duration.ofSeconds(1);
    private static final Duration TRAILER = Duration.ofMillis(2);

    private final UsbConnection connection;
    private final UsbEndpoint in;
    private final int dataLimit;
    private final byte[] packet;
    private boolean endedOnFullPacket;

    FrameReader(UsbConnection connection, UsbEndpoint in, int maxDataLength) {
        this.connection = connection;
        this.in = in;
        this.dataLimit = Math.max(maxDataLength, MIN_DATA_LIMIT);
        this.packet = new byte[in.packetSize()];
    }

    /** Sends {@code command} and reads the next reply, whichever command that belongs to. */
    CcidReply sendAndRead(UsbEndpoint out, Bytes command, Deadline deadline) throws ReaderException {
        return assemble(connection.exchange(out, command.toArray(), in, packet, deadline.remaining()), deadline);
    }

    CcidReply read(Deadline deadline) throws ReaderException {
        return assemble(connection.read(in, packet, deadline.remaining()), deadline);
    }

    /** Takes the zero-length packet or padding that may follow; some readers accept no command until it is gone. */
    void skipTrailer() throws ReaderException {
        for (int i = 0; endedOnFullPacket && i < MAX_PADDING_PACKETS; i++) {
            endedOnFullPacket = poll(packet, TRAILER) == packet.length;
        }
    }

    /** Discards what the reader sends, until it has been silent for {@code quiet} or the deadline passes. */
    void drain(Duration quiet, Deadline deadline) throws ReaderException {
        byte[] scrap = new byte[packet.length * DRAIN_PACKETS];
        for (int i = 0; i < MAX_DRAINED_TRANSFERS && !deadline.hasPassed(); i++) {
            if (poll(scrap, deadline.atMost(quiet).remaining()) < 0) {
                return;
            }
        }
    }

    /** The bytes read, or -1 if none came. */
    private int poll(byte[] buffer, Duration timeout) throws ReaderException {
        try {
            return connection.read(in, buffer, timeout);
        } catch (ReaderTimeoutException silence) {
            return -1;
        }
    }

    private CcidReply assemble(int firstCount, Deadline deadline) throws ReaderException {
        int count = firstCount;
        for (int empty = 0; isPadding(count); empty++) {
            if (empty == MAX_EMPTY_READS) {
                throw new MalformedDataException("it sent " + MAX_EMPTY_READS + " empty packets in a row");
            }
            count = connection.read(in, packet, deadline.remaining());
        }
        endedOnFullPacket = count == packet.length;
        Bytes frame = readUpTo(CcidReply.HEADER_SIZE, Bytes.copyOfRange(packet, 0, count), deadline);
        return CcidReply.decode(readUpTo(CcidReply.HEADER_SIZE + dataLength(frame), frame, deadline));
    }

    /** No reply starts with 00, so this is a zero-length packet or the padding of an earlier frame. */
    private boolean isPadding(int count) {
        for (int i = 0; i < count; i++) {
            if (packet[i] != 0) {
                return false;
            }
        }
        return true;
    }

    private int dataLength(Bytes header) throws MalformedDataException {
        long length = header.get(1) | header.get(2) << 8 | header.get(3) << 16 | (long) header.get(4) << 24;
        if (length > dataLimit) {
            throw new MalformedDataException(
                    "its reply announces " + length + " bytes, over the limit of " + dataLimit, header);
        }
        return (int) length;
    }

    /** Whether a transfer begins like a reply to the slot of {@code earlier}. */
    private static boolean startsReply(byte[] transfer, int count, Bytes earlier) {
        return count >= CcidReply.HEADER_SIZE
                && earlier.length() >= CcidReply.HEADER_SIZE
                && ReplyType.of(transfer[0] & 0xFF).isPresent()
                && Bytes.copyOfRange(transfer, LENGTH_HIGH_BYTES, SEQUENCE)
                        .equals(earlier.slice(LENGTH_HIGH_BYTES, SEQUENCE));
    }

    private Bytes readUpTo(int length, Bytes start, Deadline deadline) throws ReaderException {
        if (start.length() >= length) {
            return start;
        }
        ByteArrayOutputStream frame = new ByteArrayOutputStream(length);
        frame.write(start.toArray(), 0, start.length());
        for (int empty = 0; frame.size() < length; ) {
            int packets = (length - frame.size() + packet.length - 1) / packet.length;
            byte[] rest = new byte[packets * packet.length];
            int count = poll(rest, deadline.atMost(REST_OF_FRAME).remaining());
            if (count < 0 && deadline.hasPassed()) {
                throw new ReaderTimeoutException("the reply was incomplete");
            }
            // A reply that was cut short must not be completed with the bytes of the next.
            boolean cutShort = !endedOnFullPacket && count > length - frame.size() && startsReply(rest, count, start);
            if (count < 0 || cutShort || (count == 0 && ++empty == MAX_EMPTY_READS)) {
                throw new MalformedDataException(
                        "its reply ends after " + frame.size() + " of " + length + " bytes",
                        Bytes.of(frame.toByteArray()));
            }
            frame.write(rest, 0, count);
            endedOnFullPacket = count == rest.length;
        }
        return Bytes.of(frame.toByteArray());
    }
}
