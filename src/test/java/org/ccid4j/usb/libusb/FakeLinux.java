package org.ccid4j.usb.libusb;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;
import org.ccid4j.usb.libusb.internal.LinuxHost;

/** The parts of /sys, /dev and /proc that tell of USB devices, in a folder. */
record FakeLinux(Path root) {
    LinuxHost host() {
        return new LinuxHost(root);
    }

    /** Lays a device out as the kernel does, and gives its folder. */
    Path plug(UsbDeviceInfo device) throws IOException {
        String port = device.portPath();
        Path folder = Files.createDirectories(host().deviceFolder().resolve(port));
        Files.write(folder.resolve("descriptors"), device.descriptors().toArray());
        Files.writeString(folder.resolve("devnum"), device.address() + "\n");
        Files.writeString(folder.resolve("bConfigurationValue"), "1\n");
        Files.writeString(folder.resolve("authorized"), "1\n");
        write(folder.resolve("manufacturer"), device.manufacturer());
        write(folder.resolve("product"), device.product());
        write(folder.resolve("serial"), device.serial());
        for (UsbInterface each : UsbInterface.listOf(device)) {
            Path child = Files.createDirectories(folder.resolve(port + ":1." + each.number()));
            write(child.resolve("interface"), device.string(each.nameIndex()));
            Files.createDirectories(host().deviceFolder().resolve(child.getFileName()));
        }
        Files.createDirectories(node(device).getParent());
        Files.write(node(device), new byte[0]);
        return folder;
    }

    /** Binds a driver to a device's or interface's folder, given from the devices' folder on. */
    void bind(String folder, String driver) throws IOException {
        Files.createSymbolicLink(
                host().deviceFolder().resolve(folder).resolve("driver"), Path.of("../drivers", driver));
    }

    /** A process that has these devices open. */
    void process(int pid, String name, UsbDeviceInfo... open) throws IOException {
        Path files = Files.createDirectories(root.resolve("proc/" + pid + "/fd"));
        Files.writeString(files.resolveSibling("comm"), name + "\n");
        for (int i = 0; i < open.length; i++) {
            Files.createSymbolicLink(files.resolve(String.valueOf(3 + i)), node(open[i]));
        }
    }

    Path node(UsbDeviceInfo device) {
        return root.resolve("dev/bus/usb/001/%03d".formatted(device.address()));
    }

    private static void write(Path file, Optional<String> text) throws IOException {
        if (text.isPresent()) {
            Files.writeString(file, text.get() + "\n");
        }
    }
}
