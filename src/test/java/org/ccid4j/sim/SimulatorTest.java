package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.testing.Corpus;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.UsbInterface;
import org.ccid4j.usb.UsbStallException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bus, and the contract of a connection. */
class SimulatorTest {
    private static final String STATUS = "65 00000000 00 01 000000";
    private static final String NO_CARD = "81 00000000 00 01 020000";

    @ParameterizedTest
    @CsvSource({"acr999, acr1552u", "acr122u:nothing, classic1k", "tpdu:classic1k, t1-crc", "'', acr122u"})
    void of_unknownName_listsTheChoices(String spec, String choice) {
        String message = assertThrows(IllegalArgumentException.class, () -> Simulator.of(spec))
                .getMessage();
        assertTrue(message.contains(choice), message);
    }

    @Test
    void replug_keepsThePortAndGivesANewAddress() throws Exception {
        RawHost host = new RawHost("acr1552u:classic1k");
        UsbDevice before = host.bus.devices().get(0);
        AtomicInteger hints = new AtomicInteger();
        host.bus.onChange(hints::incrementAndGet);
        host.listen();
        host.bus.unplug(host.reader);
        assertEquals(List.of(), host.bus.devices());
        host.bus.plug(host.reader);

        UsbDeviceInfo after = host.bus.devices().get(0).info();
        assertEquals("1-1", after.portPath());
        assertNotEquals(before.info().address(), after.address());
        assertEquals(2, hints.get());
        assertEquals(List.of("5003", "ReaderGoneException"), List.copyOf(host.interrupts));
        assertThrows(ReaderGoneException.class, before::open);
        assertThrows(ReaderGoneException.class, () -> host.write(STATUS));
        assertEquals(1, new RawHost(host.bus, 0).cardState());
    }

    @Test
    void plug_takenPortOrPluggedReader_isRefused() {
        Simulator bus = Simulator.of(SimulatedReader.acr122u(), SimulatedReader.acr122u());
        assertThrows(IllegalStateException.class, () -> bus.plug("1-2", SimulatedReader.acr122u()));
        assertThrows(IllegalStateException.class, () -> bus.plug(bus.readers().get(0)));
        assertEquals(2, bus.readers().size());
    }

    @Test
    void claim_whileHeld_isBusyAndUnreadRepliesSurviveTheHolder() throws Exception {
        RawHost first = new RawHost("acr1552u");
        first.write(STATUS);
        assertThrows(ReaderBusyException.class, () -> new RawHost(first.bus, 0));
        first.close();
        assertEquals(Bytes.hex(NO_CARD), new RawHost(first.bus, 0).read());
    }

    @ParameterizedTest
    @CsvSource({"close, ReaderClosedException", "unplug, ReaderGoneException", "interrupt, ReaderInterruptedException"})
    void blockedRead_endsWithATypedError(String action, String expected) throws Exception {
        RawHost host = new RawHost("acr122u");
        FutureTask<Bytes> read = new FutureTask<>(host::read);
        Thread thread = Threads.start("test read", read);
        while (thread.getState() != Thread.State.TIMED_WAITING) {
            Thread.yield();
        }
        switch (action) {
            case "close" -> host.close();
            case "unplug" -> host.bus.unplug(host.reader);
            default -> thread.interrupt();
        }
        assertEquals(
                expected,
                assertThrows(ExecutionException.class, read::get)
                        .getCause()
                        .getClass()
                        .getSimpleName());
    }

    @Test
    void replyThatFillsItsPacket_isFollowedByAZeroLengthPacket() throws Exception {
        RawHost host = new RawHost("acr1552u:iso14443a");
        host.powerOn(0);
        host.write("6F 05000000 00 01 000000 00B0000034");
        assertEquals(64, host.read(64, Duration.ZERO).length());
        assertEquals(Bytes.EMPTY, host.read(64, Duration.ZERO));
        host.expectSilence();
    }

    @Test
    void command_writtenPacketByPacket_isJoined() throws Exception {
        RawHost host = new RawHost("acr1552u:iso14443a");
        host.powerOn(0);
        host.write("6F 37000000 00 01 000000 0001000032" + "AB".repeat(49));
        host.expectSilence();
        host.write("CD");
        assertEquals("AB".repeat(49) + "CD9000", RawHost.outcome(host.read()));
    }

    @Test
    void commands_areBoundedButAllCounted() throws Exception {
        RawHost host = new RawHost("acr122u");
        for (int i = 0; i < 3000; i++) {
            host.cardState();
        }
        assertEquals(3000, host.reader.commandCount());
        assertEquals(1024, host.reader.commands().size());
        assertEquals(2999 & 0xFF, host.reader.commands().get(1023).sequence());
    }

    @Test
    void acr122u_hasTheLoggedConfiguration() throws Exception {
        RawHost host = new RawHost("acr122u");
        byte[] buffer = new byte[255];
        assertEquals(93, host.usb.control(new ControlRequest(0x80, 6, 0x0200, 0), buffer, Duration.ZERO));
        UsbDeviceInfo info = host.bus.devices().get(0).info();
        assertEquals(Optional.empty(), info.serial());
        assertEquals(
                List.of(0x81, 0x02, 0x82),
                UsbInterface.listOf(info).get(0).endpoints().stream()
                        .map(UsbEndpoint::address)
                        .toList());
        ControlRequest setInterface = new ControlRequest(0x01, 0x0B, 0, 0);
        assertThrows(UsbStallException.class, () -> host.usb.control(setInterface, new byte[0], Duration.ZERO));
    }

    @ParameterizedTest
    @CsvSource({"acr122u, ACR122U_PICC.txt", "acr122u-v1, ACR122U.txt", "acr1552u, ACS_ACR1552U.txt"})
    void descriptors_equalTheRealOnes(String model, String dump) throws Exception {
        List<String> real = Files.readAllLines(Corpus.file("reference/descriptors.tsv")).stream()
                .map(line -> line.split("\t"))
                .filter(row -> row[0].equals(dump))
                .map(row -> String.join(" ", row[1] + ":" + row[2], row[4], row[8], row[9], row[15]))
                .toList();
        UsbDeviceInfo info = Simulator.of(model).devices().get(0).info();
        List<String> simulated = UsbInterface.listOf(info).stream()
                .map(it -> info.usbId() + " " + info.product().orElseThrow() + " "
                        + it.endpoints().size() + " " + it.extraDescriptors().get(0) + " "
                        + Text.hex(info.release(), 4))
                .toList();
        assertEquals(real, simulated);
    }
}
