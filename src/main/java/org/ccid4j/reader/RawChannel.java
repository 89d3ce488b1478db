package org.ccid4j.reader;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.internal.RawPipe;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;

/**
 * The endpoints of one CCID interface, for testing firmware: nothing is numbered, checked or repaired. Until it is
 * closed no other thread reaches the reader. Closing ends the interface's cards, and the driver gets back into step.
 */
public final class RawChannel implements AutoCloseable {
    private static final int MAX_CONTROL_LENGTH = 0xFFFF;

    private final RawPipe pipe;

    RawChannel(RawPipe pipe) {
        this.pipe = pipe;
    }

    /** wMaxPacketSize of the bulk-IN endpoint. */
    public int packetSize() {
        return pipe.packetSize();
    }

    /** Sends one bulk transfer. */
    public void write(Bytes transfer, Duration timeout) throws ReaderException {
        pipe.write(transfer, timeout);
    }

    /** Receives one bulk transfer. One that fills its last packet with no empty packet behind ends with the timeout. */
    public Bytes read(Duration timeout) throws ReaderException {
        return pipe.read(timeout);
    }

    /** Runs a control request that sends no data, and receives up to {@code length} bytes if it is of the IN kind. */
    public Bytes control(ControlRequest request, int length, Duration timeout) throws ReaderException {
        if (length < 0 || length > (request.isIn() ? MAX_CONTROL_LENGTH : 0)) {
            throw new IllegalArgumentException("an IN request receives 0 to 65535 bytes, and an OUT request none");
        }
        return pipe.control(request, new byte[length], timeout);
    }

    /** Ends a stall of either bulk endpoint. */
    public void clearHalts() throws ReaderException {
        pipe.clearHalts();
    }

    /** The next packet from the interrupt endpoint since the channel was opened; empty if none comes in time. */
    public Optional<Bytes> awaitNotification(Duration timeout) throws ReaderException {
        return pipe.awaitNotification(Deadline.after(timeout));
    }

    @Override
    public void close() {
        pipe.close();
    }
}
