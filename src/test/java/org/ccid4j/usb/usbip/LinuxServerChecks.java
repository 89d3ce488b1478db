package org.ccid4j.usb.usbip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.KernelRig;
import org.ccid4j.usb.UsbBus;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;

/** In the lab's guest: our client against Linux's usbipd, which exports QEMU's reader with the echo card. */
final class LinuxServerChecks {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final ControlRequest GET_DEVICE_DESCRIPTOR = new ControlRequest(0x80, 6, 0x0100, 0);

    private LinuxServerChecks() {}

    public static void main(String[] args) throws Exception {
        try (UsbBus bus = UsbIpBus.connect("127.0.0.1");
                Readers readers = Readers.of(bus)) {
            KernelRig.report("lengths", () -> echoEveryLength(readers));
            KernelRig.report("imported", () -> listWhileImported(readers));
            KernelRig.report("reset", () -> resetWithReadsPending(bus, readers));
            KernelRig.report("idle", LinuxServerChecks::outliveSilence);
        }
    }

    private static Object echoEveryLength(Readers readers) throws ReaderException {
        int length = 0;
        try (Reader reader = readers.open()) {
            Card card = reader.awaitCard(PATIENCE);
            while (length < 255) {
                assertEchoes(card, ++length);
            }
        }
        return "up to " + length;
    }

    private static Object listWhileImported(Readers readers) throws ReaderException {
        try (Readers other = Readers.usbip("127.0.0.1")) {
            Reader reader = readers.open();
            String during =
                    "ours " + readers.list().size() + ", others " + other.list().size();
            reader.close();
            return during + ", afterwards " + other.list().size();
        }
    }

    private static Object resetWithReadsPending(UsbBus bus, Readers readers) throws ReaderException {
        UsbDevice device = bus.devices().get(0);
        try (UsbConnection connection = device.open()) {
            for (UsbEndpoint endpoint :
                    UsbInterface.listOf(device.info()).get(0).endpoints()) {
                if (endpoint.type() == UsbEndpoint.Type.BULK && endpoint.isIn()) {
                    assertThrows(
                            ReaderTimeoutException.class,
                            () -> connection.read(endpoint, new byte[256], Duration.ZERO));
                    connection.reset();
                    assertEquals(18, connection.control(GET_DEVICE_DESCRIPTOR, new byte[18], PATIENCE));
                }
            }
        }
        try (Reader reader = readers.open()) {
            assertEchoes(reader.awaitCard(PATIENCE), 2);
        }
        return "answers";
    }

    /** With so short a limit, the wait would end in a loss if no sign of life came. */
    private static Object outliveSilence() throws ReaderException {
        try (Readers readers = Readers.of(new UsbIpBus(Server.parse("127.0.0.1"), PATIENCE, Duration.ofSeconds(2)))) {
            Card card = readers.open().awaitCard(PATIENCE);
            assertFalse(card.awaitRemoval(Duration.ofSeconds(5)));
            assertEchoes(card, 2);
            return "answers";
        }
    }

    private static void assertEchoes(Card card, int length) throws ReaderException {
        Bytes data = Bytes.of(IntStream.range(0, length).toArray());
        assertEquals(
                data.concat(Bytes.hex("9000")),
                card.transmit(Bytes.of(0x80, 1, 0, 0, length).concat(data)));
    }
}
