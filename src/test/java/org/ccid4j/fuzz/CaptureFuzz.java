package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.qa.internal.decode.Decoder;
import org.ccid4j.qa.replay.Replay;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.trace.Trace;

/** pcap and pcapng files, also gzipped, as the decoder and a replay read them. */
public final class CaptureFuzz implements Target {
    private static final int FILE_HEADER_SIZE = 24;
    private static final int RECORD_HEADER_SIZE = 16;

    @Override
    public List<Input> seeds() throws IOException {
        Bytes pcap = trace("acr122u:ultralight");
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(pcap.toArray());
        }
        return Stream.of(
                        pcap,
                        trace("acr1552u:ultralight"),
                        pcapng(pcap, 6),
                        pcapng(pcap, 2),
                        Bytes.of(packed.toByteArray()))
                .map(capture -> new Input(0, 0, capture))
                .toList();
    }

    @Override
    public boolean run(Input input) throws IOException {
        byte[] capture = input.body().toArray();
        try {
            Decoder.decode(new ByteArrayInputStream(capture), "capture", Target::assertPrintable);
        } catch (MalformedDataException e) {
            assertTrue(e.getMessage().startsWith("capture, at byte "), e.getMessage());
            return Target.refused(e);
        }
        try {
            // Not closed, since closing reports the commands that were not sent.
            Target.assertPrintable(
                    Readers.of(Replay.of(new ByteArrayInputStream(capture))).list());
            return true;
        } catch (MalformedDataException e) {
            return Target.refused(e);
        }
    }

    static Bytes trace(String spec) throws IOException {
        ByteArrayOutputStream pcap = new ByteArrayOutputStream();
        try (Readers readers = Readers.of(Trace.record(Simulator.of(spec), pcap))) {
            readers.open().slot().connect().uid();
        }
        return Bytes.of(pcap.toByteArray());
    }

    private static Bytes pcapng(Bytes pcap, int packetBlockType) {
        Bytes file = block(0x0A0D0D0A, Bytes.hex("4D3C2B1A 0100 0000 FFFFFFFFFFFFFFFF"))
                .concat(block(1, Bytes.hex("DC00 0000 00000400")));
        for (int at = FILE_HEADER_SIZE; at < pcap.length(); ) {
            int end = at + RECORD_HEADER_SIZE + (pcap.get(at + 8) | pcap.get(at + 9) << 8);
            file = file.concat(block(packetBlockType, Bytes.hex("00000000").concat(pcap.slice(at, end))));
            at = end;
        }
        return file;
    }

    private static Bytes block(int type, Bytes body) {
        int length = 12 + (body.length() + 3) / 4 * 4;
        ByteBuffer block = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        return Bytes.of(block.putInt(type)
                .putInt(length)
                .put(body.toArray())
                .putInt(length - 4, length)
                .array());
    }
}
