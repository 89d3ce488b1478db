package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.ccid4j.MalformedDataException;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.qa.replay.Replay;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.trace.Trace;

/** What {@code -v}, {@code --trace} and {@code --replay} do to the bus. Without them this class is not loaded. */
final class Tracing {
    private Tracing() {}

    static UsbBus wrap(UsbBus bus, GlobalOptions options, Output output) throws IOException {
        UsbBus recorded = options.trace == null ? bus : Trace.record(bus, options.trace);
        return options.verbose ? Decoder.watch(recorded, frame -> output.note(frame.toString())) : recorded;
    }

    static UsbBus replay(Path trace, GlobalOptions options) throws IOException {
        if (options.trace != null && Files.exists(options.trace) && Files.isSameFile(trace, options.trace)) {
            throw new IllegalArgumentException("--trace would overwrite the file that --replay reads");
        }
        try {
            return Replay.of(trace);
        } catch (MalformedDataException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }
}
