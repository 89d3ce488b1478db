package org.ccid4j.usb.usbip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbStallException;
import org.ccid4j.usb.internal.Descriptors;
import org.ccid4j.usb.usbip.ScriptedServer.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The packets are laid out as in Linux's Documentation/usb/usbip_protocol. */
class UsbIpProtocolTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration BRIEF = Duration.ofMillis(100);
    private static final UsbEndpoint IN = new UsbEndpoint(0x82, UsbEndpoint.Type.BULK, 64);
    private static final UsbEndpoint OUT = new UsbEndpoint(0x02, UsbEndpoint.Type.BULK, 64);
    private static final Export READER = new Export("1-1.2", 1, 7, 0x072F2200, 0, 0, 0);
    private static final Bytes LIST = Bytes.hex("0111 0005 00000000 00000001").concat(entry("1-1.2", 0, 0x0B));
    private static final Step IMPORT =
            new Step(40, Bytes.hex("0111 0003 00000000").concat(entry("1-1.2", 0)));

    @Test
    void list_sparesWhatIsPlainlyNoReader() throws Exception {
        Bytes list = Bytes.hex("0111 0005 00000000 00000005")
                .concat(entry("1-1", 0, 0x03, 0x0B))
                .concat(entry("1-2", 0, 0x08))
                .concat(entry("1-3", 0))
                .concat(entry("1-4", 0xE0))
                .concat(entry("1-5", 0, 0xFF));
        assertEquals(
                List.of("1-1", "1-3", "1-5"),
                list(list).stream().map(Export::busId).toList());
    }

    @Test
    void list_ofAbsurdLength_isRefused() {
        assertMessage(
                MalformedDataException.class,
                "4294967295 devices",
                () -> list(Bytes.hex("0111 0005 00000000 FFFFFFFF")));
    }

    @Test
    void otherProtocol_isNamed() {
        assertMessage(
                MalformedDataException.class, "not USB/IP", () -> list(Bytes.of("SSH-2.0-x\r\n".getBytes(UTF_8))));
    }

    @Test
    void silentServer_timesOut() throws Exception {
        try (ScriptedServer server = new ScriptedServer(false)) {
            assertThrows(ReaderTimeoutException.class, new UsbIpBus(server.address(), BRIEF, PATIENCE)::devices);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, ReaderBusyException", "2, ReaderBusyException", "3, ReaderException", "4, ReaderGoneException"})
    void refusedImport_hasTheTypeOfItsStatus(int status, String type) throws Exception {
        try (ScriptedServer server = new ScriptedServer(true, new Step(40, Bytes.of(1, 0x11, 0, 3, 0, 0, 0, status)))) {
            assertEquals(
                    type,
                    assertThrows(ReaderException.class, () -> take(server))
                            .getClass()
                            .getSimpleName());
        }
    }

    @Test
    void write_isOneSubmit_andIsUnlinkedAtItsTimeout() throws Exception {
        try (ScriptedServer server = new ScriptedServer(
                        false, IMPORT, new Step(50, Bytes.EMPTY), new Step(48, reply(4, 4, -104, 0)));
                UsbConnection connection = take(server)) {
            assertThrows(
                    ReaderTimeoutException.class, () -> connection.write(OUT, new byte[] {0x65, 1}, Duration.ZERO));
            assertEquals(Bytes.hex("0111 8003 00000000").concat(padded("1-1.2", 32)), server.nextRequest());
            assertEquals(
                    Bytes.hex("00000001 00000002 00010007 00000000 00000002 00000000 00000002" + "00".repeat(20)
                            + "6501"),
                    server.nextRequest());
            assertEquals(
                    Bytes.hex("00000002 00000004 00010007 00000000 00000000 00000002" + "00".repeat(24)),
                    server.nextRequest());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {65, Integer.MAX_VALUE, -1})
    void replyLongerThanAskedFor_endsTheConnection(int length) {
        assertMessage(ReaderGoneException.class, "broke the protocol", () -> read(reply(3, 3, 0, length)));
    }

    @Test
    void replyToATransferThatWasGivenUp_isSkippedWithItsData() throws Exception {
        Bytes late = reply(3, 99, 0, 2).concat(Bytes.hex("DEAD"));
        assertEquals(Bytes.hex("81"), read(late.concat(reply(3, 3, 0, 1)).concat(Bytes.hex("81"))));
    }

    @Test
    void serverThatFallsSilent_isAskedForASignOfLife_andThenGivenUp() throws Exception {
        Step silence = new Step(48, Bytes.EMPTY);
        try (ScriptedServer server = new ScriptedServer(false, IMPORT, silence, silence);
                Wire wire = new Wire()) {
            wire.connect(server.address(), PATIENCE);
            Export taken = new Handshake(server.address(), wire, PATIENCE).take(READER);
            CountDownLatch lost = new CountDownLatch(1);
            try (UsbConnection connection =
                    new UsbIpConnection(wire, taken, "reader", BRIEF, lost::countDown, ended -> {})) {
                assertTrue(lost.await(PATIENCE.toSeconds(), TimeUnit.SECONDS));
                assertMessage(ReaderGoneException.class, "silent for 0.2 s", () -> connection.claim(0));
            }
            server.nextRequest();
            assertEquals(Bytes.hex("8000 0000 0000 0200"), server.nextRequest().slice(40));
            assertEquals(Bytes.hex("00000002"), server.nextRequest().slice(0, 4));
        }
    }

    @Property(seed = "3240", tries = 150)
    void damagedList_givesDevicesOrATypedError(@ForAll Random random) throws IOException {
        try {
            list(damage(LIST, random)).forEach(export -> assertEquals(export.busId(), Text.printable(export.busId())));
        } catch (ReaderException typed) {
            assertFalse(typed instanceof ReaderTimeoutException, typed::toString);
        }
    }

    @Property(seed = "3240", tries = 60)
    void damagedReply_givesAPacketOrATypedError(@ForAll Random random) throws IOException {
        try {
            assertTrue(read(damage(reply(3, 3, 0, 4).concat(Bytes.hex("81000000")), random))
                            .length()
                    <= 64);
        } catch (ReaderException typed) {
            assertFalse(typed instanceof ReaderTimeoutException, typed::toString);
        }
    }

    @Property(seed = "3240", tries = 300)
    void damagedDescriptors_giveADeviceOrATypedError(@ForAll Random random) throws ReaderException {
        try (UsbConnection device = Simulator.of("acr1552u").devices().get(0).open()) {
            Descriptors.ControlPipe noisy = (request, data, timeout) -> {
                assertTrue(data.length <= 4096);
                Bytes answer = Bytes.copyOfRange(data, 0, device.control(request, data, timeout));
                answer = random.nextInt(3) == 0 && !answer.isEmpty() ? damage(answer, random) : answer;
                answer.copyTo(data, 0);
                return answer.length();
            };
            assertTrue(new Descriptors(noisy)
                            .read("1-1", 2, Descriptors.UNCONFIGURED)
                            .descriptors()
                            .length()
                    >= 27);
        } catch (MalformedDataException | UsbStallException typed) {
            assertNotNull(typed.getMessage());
        }
    }

    /** Cut short, or with a few bytes changed, half of them in the first 28, where the lengths are. */
    private static Bytes damage(Bytes packet, Random random) {
        if (random.nextInt(4) == 0) {
            return packet.slice(0, random.nextInt(packet.length()));
        }
        byte[] bytes = packet.toArray();
        for (int i = random.nextInt(3); i >= 0; i--) {
            bytes[random.nextInt(random.nextBoolean() ? bytes.length : Math.min(28, bytes.length))] =
                    (byte) random.nextInt();
        }
        return Bytes.of(bytes);
    }

    private static Collection<Export> list(Bytes reply) throws IOException {
        try (ScriptedServer server = new ScriptedServer(true, new Step(8, reply))) {
            return new Client(server.address(), PATIENCE, PATIENCE, () -> {}).list();
        }
    }

    private static Bytes read(Bytes reply) throws IOException {
        try (ScriptedServer server = new ScriptedServer(true, IMPORT, new Step(48, reply));
                UsbConnection connection = take(server)) {
            byte[] buffer = new byte[64];
            return Bytes.copyOfRange(buffer, 0, connection.read(IN, buffer, PATIENCE));
        }
    }

    private static UsbConnection take(ScriptedServer server) throws ReaderException {
        return new Client(server.address(), PATIENCE, PATIENCE, () -> {})
                .take(READER, "reader")
                .connection();
    }

    private static Bytes entry(String busId, int deviceClass, int... interfaceClasses) {
        Bytes entry = padded("/sys/devices/usb1/" + busId, 256)
                .concat(padded(busId, 32))
                .concat(Bytes.hex("00000001 00000007 00000002 072F 2200 0207"))
                .concat(Bytes.of(deviceClass, 0, 0, 1, 1, interfaceClasses.length));
        for (int each : interfaceClasses) {
            entry = entry.concat(Bytes.of(each, 0, 0, 0));
        }
        return entry;
    }

    private static Bytes reply(int command, int sequence, int status, int length) {
        return Bytes.of(ByteBuffer.allocate(48)
                .putInt(command)
                .putInt(sequence)
                .putInt(20, status)
                .putInt(24, length)
                .array());
    }

    private static Bytes padded(String text, int size) {
        return Bytes.of(Arrays.copyOf(text.getBytes(UTF_8), size));
    }

    private static void assertMessage(
            Class<? extends Exception> type, String part, org.junit.jupiter.api.function.Executable call) {
        String message = assertThrows(type, call).getMessage();
        assertTrue(message.contains(part), message);
    }
}
