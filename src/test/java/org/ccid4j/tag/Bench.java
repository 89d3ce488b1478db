package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** A simulated reader with a tag on it. The model "pcsc" is a reader of a make that the driver does not know. */
final class Bench implements AutoCloseable {
    static final int POWER_ON = 0x62;
    static final int XFR_BLOCK = 0x6F;
    static final Progress QUIET = (done, total) -> {};

    final SimulatedReader simulated;
    final SimulatedCard card;
    final NfcReader reader;
    private final Readers readers;

    Bench(String model, String kind) throws ReaderException {
        this(SimulatedReader.of((model.equals("pcsc") ? "acr1222l" : model) + ":" + kind), model.equals("pcsc"));
    }

    Bench(SimulatedReader simulated, boolean foreign) throws ReaderException {
        this(simulated, foreign ? Bench::disguised : UnaryOperator.identity());
    }

    Bench(SimulatedReader simulated, UnaryOperator<UsbDevice> change) throws ReaderException {
        this.simulated = simulated;
        this.card = simulated.card().orElseThrow();
        Simulator simulator = Simulator.of(simulated);
        this.readers = Readers.of(busOf(change.apply(simulator.devices().get(0))));
        this.reader = NfcReader.of(readers.open());
    }

    Tag identify() throws ReaderException {
        return reader.awaitTag(Duration.ofSeconds(5));
    }

    /** The tag, with the log of commands starting after its identification. */
    @SuppressWarnings("unchecked")
    <T extends Tag> T tag() throws ReaderException {
        T tag = (T) identify();
        simulated.clearLog();
        return tag;
    }

    List<Bytes> apdus() {
        return simulated.commands().stream()
                .filter(command -> command.type() == XFR_BLOCK)
                .map(HostCommand::data)
                .toList();
    }

    long sent(String prefix) {
        return apdus().stream()
                .filter(apdu -> apdu.startsWith(Bytes.hex(prefix)))
                .count();
    }

    void announce(String atr) {
        rewrite(POWER_ON, (command, reply) -> Bytes.hex(atr));
    }

    /** Replaces the reply to each APDU that starts with {@code prefix}. The APDU still runs. */
    void answer(String prefix, String replacement) {
        rewrite(XFR_BLOCK, (command, reply) -> command.startsWith(Bytes.hex(prefix)) ? Bytes.hex(replacement) : reply);
    }

    /** Replaces the data of replies by what {@code change} makes of the command's data and the reply's. */
    void rewrite(int type, BinaryOperator<Bytes> change) {
        simulated.inject(Fault.rewrite((command, reply) -> {
                    Bytes data = change.apply(command.slice(10), reply.slice(10));
                    return Bytes.of(reply.get(0), data.length() & 0xFF, data.length() >> 8, 0, 0)
                            .concat(reply.slice(5, 10))
                            .concat(data);
                })
                .onlyFor(type));
    }

    static Bytes pattern(int length) {
        return Bytes.of(IntStream.range(0, length)
                .map(i -> (i * 7 + i / 256 + 1) & 0xFF)
                .toArray());
    }

    static void assertSays(String part, Exception failure) {
        assertTrue(failure.getMessage().contains(part), failure.getMessage());
    }

    @Override
    public void close() {
        readers.close();
    }

    private static UsbDevice disguised(UsbDevice device) {
        UsbDeviceInfo real = device.info();
        Bytes descriptors = real.descriptors()
                .slice(0, 8)
                .concat(Bytes.hex("0912 0100"))
                .concat(real.descriptors().slice(12));
        return new UsbDevice() {
            @Override
            public UsbDeviceInfo info() {
                return new UsbDeviceInfo(real.portPath(), real.address(), descriptors, Map.of());
            }

            @Override
            public UsbConnection open() throws ReaderException {
                return device.open();
            }
        };
    }

    private static UsbBus busOf(UsbDevice device) {
        return new UsbBus() {
            @Override
            public List<UsbDevice> devices() {
                return List.of(device);
            }

            @Override
            public void close() {}
        };
    }
}
