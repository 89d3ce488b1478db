package org.ccid4j.ccid.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/** The driver on a simulated contact reader, whose USB descriptors a test can bend to those of a real one. */
final class Rig implements AutoCloseable {
    static final int HOST_DOES_ALL = 0x10030;
    static final int READER_SENDS_PPS = 0x100BA;
    static final int READER_NEGOTIATES = 0x10070;
    static final int SHORT_APDUS = 0x204BA;
    static final int EXTENDED_APDUS = 0x404BA;

    static final int POWER_ON = 0x62;
    static final int SET_PARAMETERS = 0x61;
    static final int XFR_BLOCK = 0x6F;

    // Offsets in the class descriptor.
    static final int PROTOCOLS = 6;
    static final int CLOCK = 10;
    static final int MAX_DATA_RATE = 23;
    static final int RATE_COUNT = 27;
    static final int MAX_IFSD = 28;
    static final int FEATURES = 40;
    static final int MAX_MESSAGE = 44;

    // Offsets in the simulator's USB descriptors.
    static final int RELEASE = 12;
    static final int INTERFACE_NUMBER = 29;
    static final int INTERFACE_CLASS = 32;
    static final int INTERFACE_PROTOCOL = 34;
    static final int CLASS_DESCRIPTOR = 36;
    static final int INTERRUPT_ENDPOINT = 90;
    static final int ENDPOINT_SIZE = 7;

    final SimulatedReader simulated;

    /** The calls that the driver made on its connection. */
    final List<String> usbCalls = new CopyOnWriteArrayList<>();

    /** The timeout of the last bulk read. */
    volatile Duration lastTimeout;

    /** "exchange" or "read": the bulk transfers that fail at once, as if their whole timeout had passed. */
    volatile String silentCall = "";

    private UsbDeviceInfo info;
    private Bytes dataRates;
    private Readers readers;
    private Reader reader;

    Rig(String usbId, Bytes classDescriptor) {
        simulated = SimulatedReader.generic(
                Integer.parseInt(usbId, 0, 4, 16), Integer.parseInt(usbId, 5, 9, 16), classDescriptor);
        UsbDevice device = Simulator.of(simulated).devices().get(0);
        info = device.info();
        readers = Readers.of(new UsbBus() {
            @Override
            public List<UsbDevice> devices() {
                return List.of(bent(device));
            }

            @Override
            public void close() {}
        });
    }

    /** T=0 and T=1, 4 MHz, up to 344,086 bit/s, IFSD 254 and messages of 271 bytes, but for pairs of offset and value. */
    static Bytes descriptor(int features, int... changes) {
        ByteBuffer bytes = ByteBuffer.wrap(
                        Bytes.hex("3621 1001 00 07 03000000 A00F0000 A00F0000 00 002A0000 16400500 00"
                                        + " FE000000 00000000 00000000 00000000 0F010000 0000 0000 00 01")
                                .toArray())
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(FEATURES, features);
        for (int i = 0; i < changes.length; i += 2) {
            if (changes[i] == RATE_COUNT) {
                bytes.put(RATE_COUNT, (byte) changes[i + 1]);
            } else {
                bytes.putInt(changes[i], changes[i + 1]);
            }
        }
        return Bytes.of(bytes.array());
    }

    static Rig of(int features, int... changes) {
        return new Rig("1209:0001", descriptor(features, changes));
    }

    /** A case 4 command that {@link #echo} and the simulator's own cards answer with its data. */
    static CommandApdu echoOf(int length) {
        byte[] data = new byte[length];
        new Random(length).nextBytes(data);
        return CommandApdu.of(0x80, 0x01, 0, 0).withData(Bytes.of(data)).withNe(length);
    }

    static Bytes echo(Bytes apdu) {
        return CommandApdu.tryParse(apdu)
                .map(command -> command.data().concat(Bytes.hex("9000")))
                .orElse(Bytes.hex("6700"));
    }

    /** Puts a failure with these bStatus and bError in place of the reply. The command has run. */
    static Fault failure(int status, int error) {
        return Fault.rewrite(
                (command, reply) -> Bytes.of(reply.get(0), 0, 0, 0, 0, reply.get(5), reply.get(6), status, error, 0));
    }

    Rig bend(UnaryOperator<Bytes> change) {
        info = new UsbDeviceInfo(info.portPath(), info.address(), change.apply(info.descriptors()), info.strings());
        return this;
    }

    Rig patch(int offset, Bytes bytes) {
        return bend(all -> all.slice(0, offset).concat(bytes).concat(all.slice(offset + bytes.length())));
    }

    Rig release(int release) {
        return patch(RELEASE, Bytes.of(release & 0xFF, release >> 8));
    }

    /** The answer to GET_DATA_RATES, which is refused otherwise. */
    Rig dataRates(String hex) {
        dataRates = Bytes.hex(hex);
        return this;
    }

    Rig insert(String atr) {
        return insert(SimulatedContactCard.of(Bytes.hex(atr), Rig::echo));
    }

    Rig insert(SimulatedContactCard card) {
        simulated.insert(0, card);
        return this;
    }

    Rig inject(Fault fault) {
        simulated.inject(fault);
        return this;
    }

    Readers readers() {
        return readers;
    }

    Slot slot() throws ReaderException {
        if (reader == null) {
            reader = readers.open();
        }
        return reader.slots().get(0);
    }

    Card connect() throws ReaderException {
        return slot().connect();
    }

    /** The type and data of each command but GetSlotStatus since the last call, such as "62; 6F FF119678". */
    String takeCommands() {
        String commands = simulated.commands().stream()
                .filter(command -> command.type() != 0x65)
                .map(command -> (Bytes.of(command.type()) + " " + command.data()).strip())
                .collect(Collectors.joining("; "));
        simulated.clearLog();
        return commands;
    }

    @Override
    public void close() {
        readers.close();
    }

    private UsbDevice bent(UsbDevice device) {
        return new UsbDevice() {
            @Override
            public UsbDeviceInfo info() {
                return info;
            }

            @Override
            public UsbConnection open() throws ReaderException {
                return bent(device.open());
            }
        };
    }

    private UsbConnection bent(UsbConnection connection) {
        Class<?>[] types = {UsbConnection.class};
        return (UsbConnection) Proxy.newProxyInstance(Rig.class.getClassLoader(), types, (proxy, method, arguments) -> {
            boolean claim = method.getName().equals("claim");
            if (usbCalls.size() < 100) {
                usbCalls.add(claim ? "claim " + arguments[0] : method.getName());
            }
            if (method.getName().equals("exchange") || method.getName().equals("read")) {
                lastTimeout = (Duration) arguments[arguments.length - 1];
                if (method.getName().equals(silentCall)) {
                    throw new ReaderTimeoutException("silence");
                }
            }
            if (dataRates != null
                    && method.getName().equals("control")
                    && arguments[0].equals(new ControlRequest(0xA1, 0x03, 0, 0))) {
                dataRates.copyTo((byte[]) arguments[1], 0);
                return dataRates.length();
            }
            try {
                return method.invoke(connection, claim ? new Object[] {0} : arguments);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        });
    }
}
