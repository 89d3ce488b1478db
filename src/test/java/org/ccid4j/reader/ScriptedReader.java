package org.ccid4j.reader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;

/**
 * A device that plays a transcript, so that tests can use frames that were logged on real readers. A line is a command
 * that must come ({@code >}), a transfer to answer with ({@code <}) or an interrupt packet ({@code !}). "ss" stands for
 * the latest command's sequence number, and "pp" for the one before. Closing it fails if lines are left over.
 */
final class ScriptedReader implements UsbBus, UsbDevice, UsbConnection {
    /** The driver's first probe, answered as an empty ACR122U does. */
    static final String OPENING = """
            > 65 00000000 00 ss 000000
            < 81 00000000 00 ss 028100
            """;

    static final String TAG_IS_POWERED = """
            > 65 00000000 00 ss 000000
            < 81 00000000 00 ss 018100
            > 62 00000000 00 ss 010000
            < 80 14000000 00 ss 008100 3B8F8001804F0CA0000003060300030000000068
            """;
    static final String POLLING_IS_ON = """
            > 6B 05000000 00 ss 000000 FF00500000
            < 83 01000000 00 ss 028100 FF
            """;

    private static final int SEQUENCE = 6;

    private final UsbDeviceInfo info;
    private final Deque<String> script = new ArrayDeque<>();
    private final Deque<Bytes> transfers = new ArrayDeque<>();
    private InterruptListener listener;
    private int sequence;

    ScriptedReader(UsbDeviceInfo info, String transcript) {
        this.info = info;
        expect(transcript);
    }

    static ScriptedReader acr122u(String transcript) {
        return new ScriptedReader(Simulator.of("acr122u").devices().get(0).info(), OPENING + transcript);
    }

    synchronized void expect(String transcript) {
        transcript.lines().map(String::strip).filter(line -> !line.isEmpty()).forEach(script::add);
    }

    void interrupt(String packet) {
        listener.onPacket(Bytes.hex(packet));
    }

    synchronized void assertPlayed() {
        assertEquals(List.of(), List.copyOf(script), "lines left over");
    }

    @Override
    public synchronized void write(UsbEndpoint endpoint, byte[] data, Duration timeout) {
        sequence = data[SEQUENCE] & 0xFF;
        String line = script.poll();
        assertNotNull(line, () -> "not in the transcript: " + Bytes.of(data));
        assertEquals(bytesOf(line), Bytes.of(data));
        while (!script.isEmpty() && !script.peek().startsWith(">")) {
            line = script.poll();
            if (line.startsWith("!")) {
                listener.onPacket(bytesOf(line));
            } else {
                transfers.add(bytesOf(line));
            }
        }
    }

    /** Silence times out at once. */
    @Override
    public synchronized int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
        Bytes transfer = transfers.poll();
        if (transfer == null) {
            throw new ReaderTimeoutException("silence");
        }
        int count = Math.min(transfer.length(), buffer.length);
        transfer.slice(0, count).copyTo(buffer, 0);
        if (count < transfer.length()) {
            transfers.addFirst(transfer.slice(count));
        }
        return count;
    }

    @Override
    public void listen(UsbEndpoint endpoint, InterruptListener newListener) {
        listener = newListener;
    }

    @Override
    public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
        throw new UsbStallException("a transcript has no control transfers");
    }

    @Override
    public List<UsbDevice> devices() {
        return List.of(this);
    }

    @Override
    public UsbDeviceInfo info() {
        return info;
    }

    @Override
    public UsbConnection open() {
        return this;
    }

    @Override
    public void claim(int interfaceNumber) {}

    @Override
    public void clearHalt(UsbEndpoint endpoint) {}

    @Override
    public void reset() {
        throw new AssertionError("the port was reset");
    }

    @Override
    public void close() {}

    private Bytes bytesOf(String line) {
        return Bytes.hex(line.substring(1)
                .replace("ss", Text.hex(sequence, 2))
                .replace("pp", Text.hex((sequence - 1) & 0xFF, 2)));
    }
}
