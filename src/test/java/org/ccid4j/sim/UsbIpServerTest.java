package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.ConnectException;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Packets as the Linux kernel's Documentation/usb/usbip_protocol lays them out. */
class UsbIpServerTest {
    private static final String IMPORT = "0111 8003 00000000 312D31" + "00".repeat(29);
    private static final String NO_SETUP = "00".repeat(8);
    private static final String STATUS = "65000000000001000000";

    private final Simulator bus = Simulator.of("acr1552u");
    private final SimulatedReader reader = bus.readers().get(0);
    private final UsbIpServer server = UsbIpServer.start(bus, 0);

    UsbIpServerTest() throws ReaderException {}

    @AfterEach
    @AfterProperty
    void stop() {
        server.close();
    }

    @Test
    void devlist_describesTheReaderAndItsInterfaces() throws Exception {
        try (Socket socket = connect("0111 8005 00000000")) {
            Bytes reply = Bytes.of(socket.getInputStream().readAllBytes());
            assertTrue(server.address().getAddress().isLoopbackAddress());
            assertEquals(Bytes.hex("0111 0005 00000000 00000001"), reply.slice(0, 12));
            assertEquals(Bytes.hex("312D3100"), reply.slice(268, 272));
            assertEquals(Bytes.hex("00000002 072F 2303 0100 000000 01 01 02 0B000000 0B000000"), reply.slice(308));
        }
    }

    @Test
    void import_unknownOrHeldDevice_isRefused() throws Exception {
        try (Socket holder = attach();
                Socket second = connect(IMPORT);
                Socket lost = connect(IMPORT.replace("312D31", "312D39"))) {
            assertEquals("0111000300000002", receive(second, 9));
            assertEquals("0111000300000004", receive(lost, 9));
            submit(holder, 1, 0x80, 2, "8008000000000100", "");
            expect(holder, 3, 1, 0, 1, "01");
        }
    }

    @Test
    void transfers_completeWhenTheReaderHasSomething() throws Exception {
        try (Socket socket = attach()) {
            reader.inject(Fault.delay(Duration.ofMillis(20)).at(1));
            submit(socket, 1, 0x81, 8, NO_SETUP, "");
            submit(socket, 2, 0x82, Integer.MAX_VALUE, NO_SETUP, "");
            submit(socket, 3, 0x02, 10, NO_SETUP, STATUS);
            expect(socket, 3, 3, 0, 10, "");
            expect(socket, 3, 2, 0, 10, "81000000000001020000");
            reader.tap(SimulatedCard.of("classic1k"));
            expect(socket, 3, 1, 0, 2, "5003");
            submit(socket, 4, 0x80, 10, "8006000600000A00", "");
            expect(socket, 3, 4, -32, 0, "");
            bus.unplug(reader);
            assertEquals("", receive(socket, 1));
        }
    }

    @Test
    void wedgedWrite_canBeUnlinkedAndAPortResetCuresIt() throws Exception {
        try (Socket socket = attach()) {
            reader.inject(Fault.wedge().at(1));
            submit(socket, 1, 0x02, 10, NO_SETUP, STATUS);
            expect(socket, 3, 1, 0, 10, "");
            submit(socket, 2, 0x02, 10, NO_SETUP, STATUS);
            send(socket, "00000002 00000003 00010002 00000000 00000000 00000002" + "00".repeat(24));
            expect(socket, 4, 3, -104, 0, "");
            send(socket, "00000002 00000004 00010002 00000000 00000000 00000001" + "00".repeat(24));
            expect(socket, 4, 4, 0, 0, "");
            submit(socket, 5, 0x00, 0, "2303040001000000", "");
            expect(socket, 3, 5, 0, 0, "");
            submit(socket, 6, 0x02, 10, NO_SETUP, STATUS);
            expect(socket, 3, 6, 0, 10, "");
            assertEquals(2, reader.commandCount());
        }
    }

    @Test
    void hugeWriteOrEndlessReads_dropTheClient() throws Exception {
        try (Socket socket = attach()) {
            submit(socket, 1, 0x02, Integer.MAX_VALUE, NO_SETUP, "");
            assertEquals("", receive(socket, 1));
        }
        try (Socket socket = attach()) {
            for (int i = 0; i < 65; i++) {
                submit(socket, i, 0x82, 64, NO_SETUP, "");
            }
            assertEquals("", receive(socket, 1));
        }
    }

    @Test
    void start_onATakenPort_saysSo() {
        int port = server.address().getPort();
        String message = assertThrows(ReaderException.class, () -> UsbIpServer.start(bus, port))
                .getMessage();
        assertTrue(message.contains("port " + port), message);
    }

    @Property(seed = "6", tries = 150)
    void damagedConversation_leavesTheServerUsable(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        byte[] bytes = Bytes.hex(IMPORT
                        + urb(1, 0x80, 18, "8006000100001200")
                        + urb(2, 0x02, 10, NO_SETUP)
                        + STATUS
                        + urb(3, 0x82, 64, NO_SETUP))
                .toArray();
        for (int i = random.nextInt(seed % 4 == 0 ? bytes.length : 4); i > 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        try (Socket socket = connect(
                Bytes.copyOfRange(bytes, 0, 1 + random.nextInt(bytes.length)).toString())) {
            socket.shutdownOutput();
            socket.getInputStream().readAllBytes();
        } catch (SocketException e) {
            // Closing with unread input resets the connection. A timeout is no SocketException, and fails the test.
            assertFalse(e instanceof ConnectException, e.toString());
        }
        try (Socket socket = attach()) {
            submit(socket, 1, 0x80, 2, "8006000100000200", "");
            expect(socket, 3, 1, 0, 2, "1201");
        }
    }

    private Socket connect(String request) throws IOException {
        Socket socket =
                new Socket(server.address().getAddress(), server.address().getPort());
        socket.setSoTimeout((int) RawHost.PATIENCE.toMillis());
        socket.setTcpNoDelay(true);
        send(socket, request);
        return socket;
    }

    private Socket attach() throws IOException {
        Socket socket = connect(IMPORT);
        assertEquals("0111000300000000", receive(socket, 8));
        assertEquals(2 * 312, receive(socket, 312).length());
        return socket;
    }

    private static String urb(int sequence, int address, int length, String setup) {
        return words(1, sequence, 0x10002, address >> 7, address & 0x0F, 0, length, 0, 0, 0) + setup;
    }

    private static void submit(Socket socket, int sequence, int address, int length, String setup, String data)
            throws IOException {
        send(socket, urb(sequence, address, length, setup) + data);
    }

    private static void expect(Socket socket, int command, int sequence, int status, int length, String data)
            throws IOException {
        String expected = words(command, sequence, 0, 0, 0, status, length, 0, 0, 0, 0, 0) + data;
        assertEquals(expected, receive(socket, expected.length() / 2));
    }

    private static String words(int... values) {
        return Arrays.stream(values).mapToObj(value -> Text.hex(value, 8)).collect(Collectors.joining());
    }

    private static void send(Socket socket, String hex) throws IOException {
        socket.getOutputStream().write(Bytes.hex(hex).toArray());
    }

    private static String receive(Socket socket, int count) throws IOException {
        return Bytes.of(socket.getInputStream().readNBytes(count)).toString();
    }
}
