package org.ccid4j.usb.trace;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.trace.internal.MonitoredBus;
import org.ccid4j.usb.trace.internal.PcapWriter;

/**
 * Records what passes between the driver and its readers, as a pcap file that Wireshark opens as USB CCID.
 *
 * <pre>{@code
 * try (Readers readers = Readers.of(Trace.record(LibusbBus.open(), Path.of("reader.pcap")))) { ... }
 * }</pre>
 *
 * <p>A trace is verbatim: it holds every key and PIN that was sent. Each transfer is written as it happens, so the
 * trace of a killed program is readable. If writing fails, as on a full disk, the readers keep working, a warning is
 * logged at once, and closing the bus throws an {@link UncheckedIOException}.
 */
public final class Trace {
    private Trace() {}

    /**
     * Wraps {@code bus}, and replaces {@code file} with a trace that only its owner may read. Closing the result closes
     * {@code bus}, and so does a failure to create the file.
     */
    public static UsbBus record(UsbBus bus, Path file) throws IOException {
        try {
            return new MonitoredBus(bus, PcapWriter.create(file));
        } catch (IOException | RuntimeException e) {
            bus.close();
            throw e;
        }
    }

    /** The same for a stream, which is flushed after each transfer and closed with the bus. */
    public static UsbBus record(UsbBus bus, OutputStream out) throws IOException {
        try {
            return new MonitoredBus(bus, PcapWriter.on(out));
        } catch (IOException | RuntimeException e) {
            bus.close();
            throw e;
        }
    }
}
