package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** A host that knows nothing of the driver: it writes frames to one interface of a simulated reader. */
final class RawHost implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(20);

    final Simulator bus;
    final SimulatedReader reader;
    final UsbConnection usb;
    final UsbEndpoint out;
    final UsbEndpoint in;
    final BlockingQueue<String> interrupts = new LinkedBlockingQueue<>();
    private final List<UsbEndpoint> endpoints;
    private int sequence;

    RawHost(String spec) throws ReaderException {
        this(SimulatedReader.of(spec));
    }

    RawHost(SimulatedReader reader) throws ReaderException {
        this(Simulator.of(reader), 0);
    }

    RawHost(Simulator bus, int interfaceNumber) throws ReaderException {
        this.bus = bus;
        reader = bus.readers().get(0);
        UsbDevice device = bus.devices().get(0);
        endpoints = UsbInterface.listOf(device.info()).get(interfaceNumber).endpoints();
        out = endpoint(UsbEndpoint.Type.BULK, false);
        in = endpoint(UsbEndpoint.Type.BULK, true);
        usb = device.open();
        usb.claim(interfaceNumber);
    }

    /** Hex without its spaces, as replies print. */
    static String hex(String spaced) {
        return Bytes.hex(spaced).toString();
    }

    /** Collects interrupt packets, and the name of the exception that ends them. */
    void listen() throws ReaderException {
        usb.listen(endpoint(UsbEndpoint.Type.INTERRUPT, true), new InterruptListener() {
            @Override
            public void onPacket(Bytes packet) {
                interrupts.add(packet.toString());
            }

            @Override
            public void onFailure(ReaderException cause) {
                interrupts.add(cause.getClass().getSimpleName());
            }
        });
    }

    void write(String frame) throws ReaderException {
        usb.write(out, Bytes.hex(frame).toArray(), Duration.ZERO);
    }

    Bytes read(int size, Duration timeout) throws ReaderException {
        byte[] buffer = new byte[size];
        return Bytes.copyOfRange(buffer, 0, usb.read(in, buffer, timeout));
    }

    Bytes read() throws ReaderException {
        return read(4096, PATIENCE);
    }

    void expect(String frame, String reply) throws ReaderException {
        write(frame);
        assertEquals(Bytes.hex(reply), read(), frame);
    }

    void expectSilence() {
        assertThrows(ReaderTimeoutException.class, () -> read(64, Duration.ZERO));
    }

    /** Sends a message and gives the whole reply; {@code specific} is the last three bytes of the header. */
    Bytes send(int type, int slot, String specific, Bytes data) throws ReaderException {
        int length = data.length();
        Bytes header = Bytes.of(type, length & 0xFF, length >> 8, 0, 0, slot, sequence++ & 0xFF);
        usb.write(out, header.concat(Bytes.hex(specific)).concat(data).toArray(), PATIENCE);
        return read();
    }

    String powerOn(int slot) throws ReaderException {
        return outcome(send(0x62, slot, "000000", Bytes.EMPTY));
    }

    String transmit(int slot, String data) throws ReaderException {
        return outcome(send(0x6F, slot, "000000", Bytes.hex(data)));
    }

    String transmit(String data) throws ReaderException {
        return transmit(0, data);
    }

    String escape(String data) throws ReaderException {
        return outcome(send(0x6B, 0, "000000", Bytes.hex(data)));
    }

    /** The card bits of GetSlotStatus: 0 powered, 1 present, 2 absent. */
    int cardState() throws ReaderException {
        return send(0x65, 0, "000000", Bytes.EMPTY).get(7) & 3;
    }

    /** The data of a reply in hex, or such as "error FE". */
    static String outcome(Bytes reply) {
        return (reply.get(7) & 0x40) != 0
                ? "error " + reply.slice(8, 9)
                : reply.slice(10).toString();
    }

    @Override
    public void close() {
        usb.close();
    }

    private UsbEndpoint endpoint(UsbEndpoint.Type type, boolean isIn) {
        return endpoints.stream()
                .filter(e -> e.type() == type && e.isIn() == isIn)
                .findFirst()
                .orElseThrow();
    }
}
