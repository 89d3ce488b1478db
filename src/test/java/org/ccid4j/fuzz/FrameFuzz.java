package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.qa.internal.decode.DecodedFrame;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.trace.Trace;
import org.ccid4j.usb.trace.internal.CaptureReader;
import org.ccid4j.usb.trace.internal.PcapWriter;
import org.ccid4j.usb.trace.internal.UsbEvent;

/** The frames inside a sound capture, so that the fuzzer's time goes to the decoder. Also the pcap round trip. */
public final class FrameFuzz implements Target {
    private static final List<String> MODELS =
            List.of("acr122u", "acr122u-v1", "acr1222l", "acr1552u", "tpdu", "short-apdu", "extended-apdu");
    private static final int BULK_OUT = 0x02;
    private static final int BULK_IN = 0x82;
    private static final int INTERRUPT_IN = 0x81;

    private final List<List<UsbEvent>> enumerations = new ArrayList<>();

    public FrameFuzz() throws IOException {
        for (String model : MODELS) {
            ByteArrayOutputStream pcap = new ByteArrayOutputStream();
            try (Readers readers = Readers.of(Trace.record(Simulator.of(model), pcap))) {
                readers.open();
            }
            enumerations.add(read(pcap).stream()
                    .filter(event -> event.type() == UsbEndpoint.Type.CONTROL)
                    .toList());
        }
    }

    @Override
    public List<Input> seeds() throws ReaderException {
        return Conversation.all().stream()
                .map(each -> Input.of(MODELS.indexOf(each.spec.split(":", -1)[0]), 0, each.frames))
                .distinct()
                .toList();
    }

    /** The parts are transfers, whose first byte tells the endpoint. An even variant puts their lengths right. */
    @Override
    public boolean run(Input input) throws IOException {
        List<UsbEvent> events = new ArrayList<>();
        UsbEvent.Address device = input.choose(enumerations).get(0).device();
        for (Bytes part : input.parts()) {
            int type = part.isEmpty() ? 0x80 : part.get(0);
            int endpoint = type >> 4 == 0x5 ? INTERRUPT_IN : type >= 0x80 ? BULK_IN : BULK_OUT;
            Bytes data = input.variant() % 2 == 0 ? Conversation.withRightLength(part) : part;
            events.add(new UsbEvent(
                    events.size(),
                    events.size(),
                    endpoint == BULK_OUT,
                    endpoint == INTERRUPT_IN ? UsbEndpoint.Type.INTERRUPT : UsbEndpoint.Type.BULK,
                    device,
                    endpoint,
                    Bytes.EMPTY,
                    0,
                    data.length(),
                    data));
        }
        List<DecodedFrame> frames = new ArrayList<>();
        Decoder decoder = new Decoder(frames::add);
        // A capture that starts late has no descriptors.
        if (input.variant() % 4 < 2) {
            input.choose(enumerations).forEach(decoder::accept);
        }
        events.forEach(decoder::accept);
        decoder.close();
        frames.forEach(Target::assertPrintable);

        ByteArrayOutputStream pcap = new ByteArrayOutputStream();
        PcapWriter writer = PcapWriter.on(pcap);
        events.forEach(writer::accept);
        writer.close();
        assertEquals(events, read(pcap));
        return !frames.isEmpty();
    }

    private static List<UsbEvent> read(ByteArrayOutputStream pcap) throws IOException {
        CaptureReader reader = new CaptureReader(new ByteArrayInputStream(pcap.toByteArray()), "trace");
        List<UsbEvent> events = new ArrayList<>();
        for (UsbEvent event = reader.next(); event != null; event = reader.next()) {
            events.add(event);
        }
        return events;
    }
}
