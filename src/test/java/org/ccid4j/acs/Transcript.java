package org.ccid4j.acs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;

/**
 * A reader that answers Escape and XfrBlock from a script, so that a test holds the manual's bytes and not the
 * simulator's. Any other Escape or XfrBlock fails the test, and so does one that is left over.
 */
final class Transcript implements AutoCloseable {
    static final int ESCAPE = 0x6B;
    static final int XFR_BLOCK = 0x6F;

    private static final int HEADER = 10;

    private final Deque<Step> script = new ArrayDeque<>();
    private final Readers readers;
    private final Reader reader;
    private Bytes pending = Bytes.EMPTY;
    private Duration allowed = Duration.ZERO;

    private record Step(int type, int slot, Bytes command, int status, Bytes reply) {}

    /** {@code spec} is that of {@code --sim}, which gives the descriptors and the card. */
    Transcript(String spec) throws ReaderException {
        this(SimulatedReader.of(spec));
    }

    Transcript(SimulatedReader simulated) throws ReaderException {
        UsbDevice device = Simulator.of(simulated).devices().get(0);
        UsbDevice scripted = new UsbDevice() {
            @Override
            public UsbDeviceInfo info() {
                return device.info();
            }

            @Override
            public UsbConnection open() throws ReaderException {
                UsbConnection real = device.open();
                return (UsbConnection) Proxy.newProxyInstance(
                        getClass().getClassLoader(),
                        new Class<?>[] {UsbConnection.class},
                        (proxy, method, arguments) -> intercept(real, method, arguments));
            }
        };
        readers = Readers.of(new UsbBus() {
            @Override
            public List<UsbDevice> devices() {
                return List.of(scripted);
            }

            @Override
            public void close() {}
        });
        reader = readers.open();
    }

    Reader reader() {
        return reader;
    }

    /** The next command is this Escape to slot 0. */
    Transcript expect(String command, String reply) {
        return expect(ESCAPE, 0, command, reply);
    }

    Transcript expect(int type, int slot, String command, String reply) {
        script.add(new Step(type, slot, Bytes.hex(command), 0x00, hex(reply)));
        return this;
    }

    /** The next command is this Escape, and the reader says that it does not know Escape. */
    Transcript expectUnsupported(String command) {
        script.add(new Step(ESCAPE, 0, Bytes.hex(command), 0x42, Bytes.EMPTY));
        return this;
    }

    /** How long the driver would have waited for the latest scripted reply. */
    Duration allowedTime() {
        return allowed;
    }

    @Override
    public void close() {
        readers.close();
        assertEquals(List.of(), List.copyOf(script), "commands that were never sent");
    }

    static String ascii(String text) {
        return Bytes.of(text.getBytes(UTF_8)).toString();
    }

    /** The peripheral reply that carries {@code data}. */
    static String e1(String data) {
        return "E1000000" + Bytes.of(hex(data).length()) + hex(data);
    }

    private static Bytes hex(String text) {
        return text.isEmpty() ? Bytes.EMPTY : Bytes.hex(text);
    }

    private Object intercept(UsbConnection real, Method method, Object[] arguments) throws Throwable {
        String name = method.getName();
        boolean writes = name.equals("write") || name.equals("exchange");
        if (writes && isScripted((byte[]) arguments[1])) {
            pending = answer(Bytes.of((byte[]) arguments[1]));
            if (name.equals("write")) {
                return null;
            }
        }
        if (!pending.isEmpty() && (name.equals("read") || name.equals("exchange"))) {
            byte[] buffer = (byte[]) arguments[arguments.length - 2];
            allowed = (Duration) arguments[arguments.length - 1];
            int count = Math.min(buffer.length, pending.length());
            pending.slice(0, count).copyTo(buffer, 0);
            pending = pending.slice(count);
            return count;
        }
        try {
            return method.invoke(real, arguments);
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    private static boolean isScripted(byte[] frame) {
        return frame.length >= HEADER && (frame[0] == ESCAPE || frame[0] == XFR_BLOCK);
    }

    private Bytes answer(Bytes frame) {
        Step step = script.poll();
        assertNotNull(step, () -> "unexpected command " + frame.slice(HEADER));
        assertEquals(step.command(), frame.slice(HEADER));
        assertEquals(List.of(step.type(), step.slot()), List.of(frame.get(0), frame.get(5)), "message type and slot");
        int length = step.reply().length();
        int type = step.type() == ESCAPE ? 0x83 : 0x80;
        return Bytes.of(type, length & 0xFF, length >> 8, 0, 0, frame.get(5), frame.get(6), step.status(), 0, 0)
                .concat(step.reply());
    }
}
