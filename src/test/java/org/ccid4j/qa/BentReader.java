package org.ccid4j.qa;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;

/** A simulated reader whose descriptors, replies, control requests or notifications a test has bent. */
final class BentReader implements UsbBus {
    /** Offsets in the simulator's descriptors. The interrupt endpoint comes first, then bulk OUT, then bulk IN. */
    static final int CONFIGURATION = 18;

    static final int INTERFACE = CONFIGURATION + 9;
    static final int CLASS = INTERFACE + 9;
    static final int ENDPOINTS = CLASS + 54;

    final SimulatedReader reader;
    private final Simulator simulator;
    private UnaryOperator<UsbDeviceInfo> info = UnaryOperator.identity();
    private final Map<Integer, Optional<Bytes>> classRequests = new HashMap<>();
    private UnaryOperator<Bytes> notifications = UnaryOperator.identity();
    private Bytes firstNotification = Bytes.EMPTY;
    private Runnable afterClearHalt = () -> {};

    BentReader(SimulatedReader reader) {
        this.reader = reader;
        this.simulator = Simulator.of(reader);
    }

    static BentReader of(String spec) {
        return new BentReader(SimulatedReader.of(spec));
    }

    static Bytes patch(Bytes bytes, int offset, String hex) {
        byte[] patched = bytes.toArray();
        Bytes.hex(hex).copyTo(patched, offset);
        return Bytes.of(patched);
    }

    /** {@code reply} with other data, and the dwLength for it. */
    static Bytes withData(Bytes reply, Bytes data) {
        return reply.slice(0, 1)
                .concat(Bytes.of(data.length() & 0xFF, data.length() >> 8, 0, 0))
                .concat(reply.slice(5, 10))
                .concat(data);
    }

    BentReader descriptors(int offset, String hex) {
        UnaryOperator<UsbDeviceInfo> before = info;
        info = original -> {
            UsbDeviceInfo old = before.apply(original);
            return new UsbDeviceInfo(
                    old.portPath(), old.address(), patch(old.descriptors(), offset, hex), old.strings());
        };
        return this;
    }

    BentReader named(String product) {
        info = old -> new UsbDeviceInfo(old.portPath(), old.address(), old.descriptors(), Map.of(2, product));
        return this;
    }

    BentReader fault(Fault fault) {
        reader.inject(fault);
        return this;
    }

    /** Rewrites the replies to commands of one type. */
    BentReader replies(int type, BinaryOperator<Bytes> rewriter) {
        return fault(Fault.rewrite(rewriter).onlyFor(type));
    }

    /** Overwrites bytes of the replies to commands of one type, where they are long enough. */
    BentReader replies(int type, int offset, String hex) {
        int end = offset + Bytes.hex(hex).length();
        return replies(type, (command, reply) -> reply.length() < end ? reply : patch(reply, offset, hex));
    }

    /** Replaces the data of the reply to the escape or APDU {@code commandHex}. */
    BentReader answers(String commandHex, String dataHex) {
        return fault(Fault.rewrite((command, reply) ->
                command.slice(10).equals(Bytes.hex(commandHex)) ? withData(reply, Bytes.hex(dataHex)) : reply));
    }

    BentReader answersRequest(int request, String hex) {
        classRequests.put(request, Optional.of(Bytes.hex(hex)));
        return this;
    }

    BentReader stallsRequest(int request) {
        classRequests.put(request, Optional.empty());
        return this;
    }

    /** Sends this as soon as the host listens, and no other notification. */
    BentReader notifiesOnly(String hex) {
        firstNotification = Bytes.hex(hex);
        return notifications(packet -> Bytes.EMPTY);
    }

    BentReader notifications(UnaryOperator<Bytes> rewriter) {
        notifications = rewriter;
        return this;
    }

    BentReader afterClearHalt(Runnable action) {
        afterClearHalt = action;
        return this;
    }

    Report judge(Conformance conformance) throws ReaderException {
        try (Readers readers = Readers.of(this)) {
            return conformance.run(readers.select());
        }
    }

    @Override
    public List<UsbDevice> devices() {
        return simulator.devices().stream().<UsbDevice>map(BentDevice::new).toList();
    }

    @Override
    public void close() {}

    private final class BentDevice implements UsbDevice {
        private final UsbDevice device;

        BentDevice(UsbDevice device) {
            this.device = device;
        }

        @Override
        public UsbDeviceInfo info() {
            return info.apply(device.info());
        }

        @Override
        public UsbConnection open() throws ReaderException {
            return new BentConnection(device.open());
        }
    }

    private final class BentConnection implements UsbConnection {
        private final UsbConnection connection;

        BentConnection(UsbConnection connection) {
            this.connection = connection;
        }

        @Override
        public int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException {
            Optional<Bytes> answer = classRequests.get(request.request());
            if (answer == null) {
                return connection.control(request, data, timeout);
            }
            answer.orElseThrow(() -> new UsbStallException("stalled")).copyTo(data, 0);
            return answer.get().length();
        }

        @Override
        public void listen(UsbEndpoint endpoint, InterruptListener listener) throws ReaderException {
            listener.onPacket(firstNotification);
            connection.listen(endpoint, new InterruptListener() {
                @Override
                public void onPacket(Bytes packet) {
                    listener.onPacket(notifications.apply(packet));
                }

                @Override
                public void onFailure(ReaderException cause) {
                    listener.onFailure(cause);
                }
            });
        }

        @Override
        public void clearHalt(UsbEndpoint endpoint) throws ReaderException {
            connection.clearHalt(endpoint);
            afterClearHalt.run();
        }

        @Override
        public void claim(int interfaceNumber) throws ReaderException {
            connection.claim(interfaceNumber);
        }

        @Override
        public void write(UsbEndpoint endpoint, byte[] data, Duration timeout) throws ReaderException {
            connection.write(endpoint, data, timeout);
        }

        @Override
        public int read(UsbEndpoint endpoint, byte[] buffer, Duration timeout) throws ReaderException {
            return connection.read(endpoint, buffer, timeout);
        }

        @Override
        public void reset() throws ReaderException {
            connection.reset();
        }

        @Override
        public void close() {
            connection.close();
        }
    }
}
