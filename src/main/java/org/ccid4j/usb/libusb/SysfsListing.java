package org.ccid4j.usb.libusb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;
import org.ccid4j.usb.internal.Descriptors;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Lists devices from the copies of their descriptors and strings that Linux keeps, so no device sees a request. */
final class SysfsListing implements Listing {
    private static final int DEVICE_CLASS = 4;
    private static final int FIRST_STRING_INDEX = 14;
    private static final List<String> STRING_FILES = List.of("manufacturer", "product", "serial");

    private final LinuxHost host;

    /** Most attributes wait for the kernel's lock on the device, which a stalled device holds. So they are read once. */
    private volatile Map<String, Seen> known = Map.of();

    /** The address alone would not do as an identity: it comes round again after 127 plugs. */
    private record Seen(@Nullable Object inode, UsbDeviceInfo info, boolean configured) {}

    SysfsListing(LinuxHost host) {
        this.host = host;
    }

    @Override
    public List<UsbDeviceInfo> list() {
        Map<String, Seen> present = new TreeMap<>();
        for (String port : LinuxHost.namesIn(host.deviceFolder())) {
            boolean isDevice = port.indexOf('-') > 0 && port.indexOf(':') < 0;
            if (isDevice) {
                look(port).ifPresent(seen -> present.put(port, seen));
            }
        }
        known = present;
        List<UsbDeviceInfo> devices = new ArrayList<>();
        for (Seen seen : present.values()) {
            if (seen.info.descriptors().get(DEVICE_CLASS) != HUB_CLASS) {
                devices.add(seen.info);
            }
        }
        return devices;
    }

    private Optional<Seen> look(String port) {
        Path folder = host.deviceFolder().resolve(port);
        try {
            Object inode =
                    Files.readAttributes(folder, BasicFileAttributes.class).fileKey();
            int address = Integer.parseInt(text(folder.resolve("devnum")));
            Seen last = known.get(port);
            if (last != null
                    && last.configured
                    && last.info.address() == address
                    && Objects.equals(last.inode, inode)) {
                return Optional.of(last);
            }
            String configuration = text(folder.resolve("bConfigurationValue"));
            if (configuration.isEmpty() && !host.isWithheld(port)) {
                return Optional.empty();
            }
            return Optional.of(new Seen(inode, read(folder, port, address, configuration), !configuration.isEmpty()));
        } catch (IOException | NumberFormatException e) {
            LoggerFactory.getLogger(SysfsListing.class).debug("USB port {} is changing: {}", port, e.toString());
            return Optional.empty();
        }
    }

    private static UsbDeviceInfo read(Path folder, String port, int address, String configuration) throws IOException {
        int active = configuration.isEmpty() ? Descriptors.UNCONFIGURED : Integer.parseInt(configuration);
        Bytes descriptors = Descriptors.active(Bytes.of(Files.readAllBytes(folder.resolve("descriptors"))), active);
        Map<Integer, String> strings = new HashMap<>();
        for (int i = 0; i < STRING_FILES.size(); i++) {
            addString(strings, descriptors.get(FIRST_STRING_INDEX + i), folder.resolve(STRING_FILES.get(i)));
        }
        for (UsbInterface each : interfaces(new UsbDeviceInfo(port, address, descriptors, Map.of()))) {
            Path name = folder.resolve(port + ":" + configuration + "." + each.number() + "/interface");
            addString(strings, each.nameIndex(), name);
        }
        return new UsbDeviceInfo(port, address, descriptors, strings);
    }

    private static List<UsbInterface> interfaces(UsbDeviceInfo device) {
        try {
            return UsbInterface.listOf(device);
        } catch (MalformedDataException e) {
            // Only the names of its interfaces are lost here. The driver reports the fault.
            return List.of();
        }
    }

    private static void addString(Map<Integer, String> strings, int index, Path file) throws IOException {
        if (index != 0 && Files.exists(file)) {
            strings.put(index, text(file));
        }
    }

    private static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8).trim();
    }
}
