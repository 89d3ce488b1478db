package org.ccid4j.qa.replay;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.trace.internal.CaptureReader;

/**
 * The readers of a trace, which give the recorded answers as long as they get the recorded commands.
 *
 * <pre>{@code
 * try (Readers readers = Readers.of(Replay.of(Path.of("reader.pcap")))) {
 *     assertEquals("04A1B2C3", readers.open().awaitCard(Duration.ofSeconds(1)).uid().toString());
 * }
 * }</pre>
 *
 * <p>The first command that differs fails with a {@link ReaderException} that shows both, and so does each one after
 * it. Sequence numbers, status polls and the steps of a recovery may differ, since they depend on timing.
 */
public final class Replay implements UsbBus {
    private final List<ReplayedDevice> devices;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Replay(List<ReplayedDevice> devices) {
        this.devices = devices;
    }

    /**
     * Reads a whole trace into memory.
     *
     * @throws MalformedDataException if it is damaged, or holds the descriptors of no reader
     */
    public static Replay of(Path trace) throws IOException {
        try (InputStream in = CaptureReader.open(trace)) {
            return of(in, trace.toString());
        }
    }

    /** The same for a stream, such as a test's resource. The caller closes it. */
    public static Replay of(InputStream trace) throws IOException {
        return of(trace, "the trace");
    }

    private static Replay of(InputStream in, String name) throws IOException {
        List<ReplayedDevice> devices = new ArrayList<>();
        for (Recording recording : Recording.readAll(in, name)) {
            devices.add(new ReplayedDevice(recording, Text.printable(name)));
        }
        return new Replay(devices);
    }

    /** Where a reader was plugged in again, the later one is listed once the earlier has left. */
    @Override
    public List<UsbDevice> devices() {
        Map<String, UsbDevice> byPort = new LinkedHashMap<>();
        for (ReplayedDevice device : devices) {
            if (!device.isGone()) {
                byPort.putIfAbsent(device.info().portPath(), device);
            }
        }
        return List.copyOf(byPort.values());
    }

    /**
     * Gives the verdict, so that a test cannot pass by swallowing an error or by stopping early.
     *
     * @throws UncheckedIOException if a command differed, or a recorded command was never sent
     */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            Optional<String> fault = devices.stream()
                    .flatMap(device -> device.difference().stream())
                    .findFirst()
                    .or(() -> devices.stream()
                            .flatMap(device -> device.leftover().stream())
                            .findFirst());
            if (fault.isPresent()) {
                throw new UncheckedIOException(fault.get(), new ReaderException(fault.get()));
            }
        }
    }
}
