package org.ccid4j.qa.internal.decode;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.function.Consumer;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.trace.internal.CaptureReader;
import org.ccid4j.usb.trace.internal.EventSink;
import org.ccid4j.usb.trace.internal.MonitoredBus;
import org.ccid4j.usb.trace.internal.UsbEvent;

/** Turns USB events, live or captured, into decoded frames. Its memory does not grow with their number. */
public final class Decoder implements EventSink {
    private static final int MAX_DEVICES = 256;
    private static final int ENDPOINT_NUMBER = 0x0F;

    private final Consumer<DecodedFrame> out;
    private final Map<UsbEvent.Address, DeviceDecoder> devices = new RecentMap<>(MAX_DEVICES);
    private long events;
    private long firstMicros;

    public Decoder(Consumer<DecodedFrame> out) {
        this.out = out;
    }

    /** Wraps {@code bus}, so that {@code out} gets its traffic as it happens. */
    public static UsbBus watch(UsbBus bus, Consumer<DecodedFrame> out) {
        return new MonitoredBus(bus, new Decoder(out));
    }

    /** Decodes a whole capture. The frames before a damaged packet are delivered before the error is thrown. */
    public static void decode(InputStream capture, String name, Consumer<DecodedFrame> out) throws IOException {
        CaptureReader reader = new CaptureReader(capture, name);
        Decoder decoder = new Decoder(out);
        try {
            for (UsbEvent event = reader.next(); event != null; event = reader.next()) {
                decoder.accept(event, reader.packetNumber());
            }
        } finally {
            decoder.close();
        }
    }

    @Override
    public void accept(UsbEvent event) {
        accept(event, events + 1);
    }

    private void accept(UsbEvent event, long packet) {
        if (events++ == 0) {
            firstMicros = event.micros();
        }
        Stamp stamp = new Stamp(
                packet,
                Duration.of(event.micros() - firstMicros, ChronoUnit.MICROS),
                event.device() + "." + (event.endpoint() & ENDPOINT_NUMBER),
                !event.isIn());
        devices.computeIfAbsent(event.device(), address -> new DeviceDecoder(address, out))
                .accept(stamp, event);
    }

    @Override
    public void close() {
        devices.values().forEach(DeviceDecoder::flush);
    }
}
