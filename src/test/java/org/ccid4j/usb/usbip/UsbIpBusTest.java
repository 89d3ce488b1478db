package org.ccid4j.usb.usbip;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.ccid4j.sim.UsbIpServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class UsbIpBusTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final SimulatedReader device = SimulatedReader.of("acr122u:classic1k");
    private final Simulator simulator = Simulator.of(device);

    @ParameterizedTest
    @CsvSource({
        "box, box, 3240",
        "box.example.org:1, box.example.org, 1",
        "192.0.2.7:65535, 192.0.2.7, 65535",
        "::1, ::1, 3240",
        "[::1], ::1, 3240",
        "[2001:db8::7]:99, 2001:db8::7, 99",
        "fe80::1%eth0, fe80::1%eth0, 3240",
        "[::ffff:192.0.2.7]:5, ::ffff:192.0.2.7, 5"
    })
    void server_parses(String text, String host, int port) {
        assertEquals(new Server(host, port), Server.parse(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ":3240", "box:", "box:0", "box:65536", "box:x", "[::1", "[box]:1", "a b", "tcp://box"})
    void server_ofAnotherForm_isRefusedWithTheForms(String text) {
        assertTrue(assertThrows(IllegalArgumentException.class, () -> Server.parse(text))
                .getMessage()
                .contains("HOST:PORT"));
    }

    @Test
    void overIpv6_readsTheUid() throws Exception {
        InetAddress loopback = InetAddress.getByName("::1");
        assumeTrue(NetworkInterface.getByInetAddress(loopback) != null, "this machine has no IPv6");
        try (UsbIpServer server = UsbIpServer.start(simulator, new InetSocketAddress(loopback, 0));
                Readers readers = Readers.usbip("[::1]:" + server.address().getPort())) {
            assertEquals(
                    device.card().orElseThrow().uid(),
                    readers.open().awaitCard(PATIENCE).uid());
        }
    }

    @Test
    void secondClient_isToldThatTheReaderIsBusy() throws Exception {
        try (UsbIpServer server = UsbIpServer.start(simulator, 0);
                Readers first = Readers.usbip(addressOf(server));
                Readers second = Readers.usbip(addressOf(server))) {
            Reader reader = first.open();
            assertTrue(assertThrows(ReaderBusyException.class, second::open)
                    .getMessage()
                    .contains("another client"));
            reader.close();
            assertEquals(
                    device.card().orElseThrow().uid(),
                    second.open().awaitCard(PATIENCE).uid());
        }
    }

    @Test
    void serverThatStops_endsTheWaitAndIsUsedAgainWhenBack() throws Exception {
        UsbIpServer server = UsbIpServer.start(simulator, 0);
        try (Readers readers = Readers.usbip(addressOf(server))) {
            int port = server.address().getPort();
            device.lift();
            Reader reader = readers.open();
            server.close();
            assertThrows(ReaderGoneException.class, () -> reader.awaitCard(PATIENCE));
            reader.close();
            assertTrue(assertThrows(NoReaderException.class, readers::list)
                    .getMessage()
                    .contains("127.0.0.1:" + port));

            server = UsbIpServer.start(simulator, port);
            SimulatedCard card = SimulatedCard.of("classic1k");
            device.tap(card);
            assertEquals(card.uid(), readers.open().awaitCard(PATIENCE).uid());
        } finally {
            server.close();
        }
    }

    private static String addressOf(UsbIpServer server) {
        return "127.0.0.1:" + server.address().getPort();
    }
}
