package org.ccid4j.usb.libusb;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.sim.Simulator;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Listing, and finding a reader's holder, from files alone. */
@EnabledOnOs(OS.LINUX)
class LinuxFilesTest {
    private final UsbDeviceInfo device =
            Simulator.of("acr1552u").devices().get(0).info();
    private FakeLinux linux;
    private LinuxHost host;
    private Path folder;

    @BeforeEach
    void plug(@TempDir Path root) throws IOException {
        linux = new FakeLinux(root);
        host = linux.host();
        folder = linux.plug(device);
        linux.process(100, "java", device);
        Files.createSymbolicLink(root.resolve("proc/self"), Path.of("100"));
    }

    @Test
    void listing_givesDescriptorsAndStrings_andNoHub() throws IOException {
        byte[] hub = device.descriptors().toArray();
        hub[4] = 9;
        linux.plug(new UsbDeviceInfo("1-2", 9, Bytes.of(hub), Map.of()));
        Files.createDirectories(folder.resolveSibling("usb1"));
        assertEquals(List.of(device), list());
    }

    @Test
    void listing_takesTheActiveConfiguration() throws IOException {
        Bytes other = Bytes.hex("09 02 1200 01 02 00 80 32  09 04 00 00 00 08 06 50 00");
        Bytes head = device.descriptors().slice(0, 18);
        Files.write(
                folder.resolve("descriptors"),
                head.concat(other).concat(device.descriptors().slice(18)).toArray());
        assertEquals(List.of(device), list());
        Files.writeString(folder.resolve("bConfigurationValue"), "2\n");
        assertEquals(head.concat(other), list().get(0).descriptors());
    }

    @Test
    void listing_noticesAReplug_andAnUnplug() throws IOException {
        Listing listing = new SysfsListing(host);
        assertEquals(List.of(device), listing.list());
        Files.writeString(folder.resolve("devnum"), "77\n");
        assertEquals(77, listing.list().get(0).address());
        Files.delete(folder.resolve("devnum"));
        assertEquals(List.of(), listing.list());
    }

    @Test
    void listing_survivesDescriptorsCutAnywhere() throws IOException {
        for (int length = 0; length < device.descriptors().length(); length++) {
            Files.write(
                    folder.resolve("descriptors"),
                    device.descriptors().slice(0, length).toArray());
            assertEquals(length < 18 + 9 ? 0 : 1, list().size());
        }
    }

    @Test
    void unconfiguredDevice_isListedOnlyIfItIsWithheld() throws IOException {
        Files.writeString(folder.resolve("bConfigurationValue"), "\n");
        assertEquals(List.of(), list());

        Files.writeString(folder.resolve("authorized"), "0\n");
        assertEquals(1, list().size());
        assertMentions(assertThrows(ReaderPermissionException.class, () -> host.checkNotWithheld(device)), "USBGuard");

        linux.bind("1-1", "usbip-host");
        assertMentions(
                assertThrows(ReaderBusyException.class, () -> host.checkNotWithheld(device)), "usbip unbind -b 1-1");
    }

    @Test
    void missingNode_pointsAtTheContainer() throws IOException {
        assertEquals(Optional.empty(), host.obstacleToOpening(device));
        Files.delete(linux.node(device));
        assertMentions(host.obstacleToOpening(device).orElseThrow(), "--device-cgroup-rule");
        Files.writeString(folder.resolve("devnum"), "77\n");
        assertEquals(Optional.empty(), host.obstacleToOpening(device), "it was only unplugged");
    }

    @Test
    void holder_kernelDriverOfThatInterface() throws IOException {
        linux.bind("1-1/1-1:1.0", "usbfs");
        linux.bind("1-1/1-1:1.1", "pn533_usb");
        assertMentions(host.busy(device, 1), "sudo modprobe -r pn533_usb");
        assertMentions(host.busy(device, 0), "another program holds it");
    }

    @Test
    void holder_pcscd() throws IOException {
        linux.process(812, "pcscd", device);
        assertMentions(
                host.busy(device, 0), "pcscd (PID 812) holds it. Stop it with: sudo systemctl stop pcscd.socket");
    }

    @Test
    void holder_hidden_isGuessedToBePcscd() throws IOException {
        linux.process(812, "pcscd");
        assertMentions(host.busy(device, 0), "most likely pcscd (PID 812)");
    }

    @Test
    void holder_otherProcess_isNamedSafely_evenWhilePcscdRuns() throws IOException {
        linux.process(812, "pcscd");
        linux.process(900, "nfc\u001b[2J", device);
        assertMentions(host.busy(device, 0), "nfc\\x1B[2J (PID 900) holds it");
    }

    @Test
    void holder_thisProgram() throws IOException {
        Files.createSymbolicLink(linux.root().resolve("proc/100/fd/9"), linux.node(device));
        assertMentions(host.busy(device, 0), "this program has it open already");
    }

    @Test
    void newNode_givesAHint() throws Exception {
        Semaphore hints = new Semaphore(0);
        try (LibusbBus bus = new LibusbBus(host, new SysfsListing(host))) {
            bus.onChange(hints::release);
            Files.createFile(linux.node(device).resolveSibling("042"));
            assertTrue(hints.tryAcquire(30, TimeUnit.SECONDS));
        }
    }

    private List<UsbDeviceInfo> list() {
        return new SysfsListing(host).list();
    }

    private static void assertMentions(Exception failure, String part) {
        assertTrue(failure.getMessage().contains(part), failure.getMessage());
    }
}
