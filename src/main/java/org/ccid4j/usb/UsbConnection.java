package org.ccid4j.usb;

import java.time.Duration;
import org.ccid4j.ReaderException;

/**
 * An open device. The driver makes one call at a time, except that {@link #close()} may come from any thread at any
 * moment.
 *
 * <p>A timeout never means for ever: zero is the shortest wait that the back end has. Transfers fail with
 * {@link org.ccid4j.ReaderTimeoutException}, {@link UsbStallException}, {@link org.ccid4j.ReaderGoneException},
 * {@link org.ccid4j.ReaderInterruptedException} or {@link org.ccid4j.ReaderClosedException}, and with a plain
 * {@link ReaderException} for any other fault of the bus.
 */
public interface UsbConnection extends AutoCloseable {
    /**
     * Takes an interface, from a kernel driver if need be. It sends no SET_INTERFACE, which some readers fail.
     *
     * @throws org.ccid4j.ReaderBusyException if its holder cannot be displaced
     */
    void claim(int interfaceNumber) throws ReaderException;

    /** Sends all of {@code data} as one bulk transfer, with no zero-length packet after it. */
    void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException;

    /**
     * Receives one bulk transfer, which ends with a short packet or a full {@code buffer}. Bytes that arrived before
     * the timeout are returned, not lost.
     *
     * @param buffer its length is a multiple of the packet size
     * @return the number of bytes; 0 for a zero-length packet
     */
    int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException;

    /**
     * A {@link #write} and then a {@link #read} within one timeout. A back end may overlap them for speed, and then
     * drops what it has read if the write fails.
     */
    default int exchange(UsbEndpoint out, byte[] data, UsbEndpoint in, byte[] buffer, Duration timeout)
            throws ReaderException {
        long start = System.nanoTime();
        write(out, data, timeout);
        Duration left = timeout.minusNanos(System.nanoTime() - start);
        return read(in, buffer, left.isNegative() ? Duration.ZERO : left);
    }

    /**
     * Runs a control transfer that sends {@code data}, or fills it.
     *
     * @return the number of bytes moved
     */
    int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException;

    /**
     * Keeps a read of one packet pending on an interrupt endpoint, until the connection is reset or closed or the
     * listener is told of a failure.
     */
    void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException;

    /** Ends a stall, and restarts the data toggle on both sides. */
    void clearHalt(UsbEndpoint endpoint) throws ReaderException;

    /**
     * Resets the port. Claims survive; listening ends silently.
     *
     * @throws org.ccid4j.NotSupportedException if the back end cannot
     * @throws org.ccid4j.ReaderGoneException if the device came back as a new one, or not at all
     */
    void reset() throws ReaderException;

    /** Ends blocked calls, joins the back end's threads and gives back kernel drivers. Closing twice does nothing. */
    @Override
    void close();
}
