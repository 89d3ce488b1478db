package org.ccid4j.usb.libusb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.usb.UsbDeviceInfo;

/** Reads /sys, /dev and /proc. It opens no device. On another system it finds nothing. */
public final class LinuxHost {
    /** How a container gets the device nodes, also those of readers that are plugged in later. */
    public static final String CONTAINER_CURE =
            "Start the container with: -v /dev/bus/usb:/dev/bus/usb --device-cgroup-rule 'c 189:* rmw'";

    /** The time that udev gets to apply its rules to a new device node. */
    private static final Duration UDEV_DELAY = Duration.ofSeconds(2);

    private static final long UDEV_POLL_MILLIS = 20;
    private static final String EXPORT_DRIVER = "usbip-host";

    /** The "driver" of an interface that a program has claimed. */
    private static final String PROGRAM_DRIVER = "usbfs";

    private final Path root;

    /** The system whose files lie under {@code root}. */
    public LinuxHost(Path root) {
        this.root = root;
    }

    public static LinuxHost local() {
        return new LinuxHost(Path.of("/"));
    }

    public static boolean isLinux() {
        return "Linux".equals(System.getProperty("os.name"));
    }

    /** The entries of a folder; none if it is missing or may not be read. */
    public static List<String> namesIn(Path folder) {
        String[] names = folder.toFile().list();
        return names == null ? List.of() : List.of(names);
    }

    /** Has a folder for each device, named by its port path. */
    public Path deviceFolder() {
        return root.resolve("sys/bus/usb/devices");
    }

    /** Has a folder of device nodes for each bus. */
    public Path nodeFolder() {
        return root.resolve("dev/bus/usb");
    }

    public Processes processes() {
        return new Processes(root.resolve("proc"));
    }

    /** The kernel driver that is bound to an interface. */
    public Optional<String> kernelDriver(UsbDeviceInfo device, int interfaceNumber) {
        Path folder = deviceFolder().resolve(device.portPath());
        return namesIn(folder).stream()
                .filter(name -> name.startsWith(device.portPath() + ":") && name.endsWith("." + interfaceNumber))
                .findFirst()
                .flatMap(name -> driverOf(folder.resolve(name)))
                .filter(driver -> !driver.equals(PROGRAM_DRIVER));
    }

    /** Whether the kernel keeps the device from local use on purpose, and so leaves it without a configuration. */
    public boolean isWithheld(String portPath) {
        return isExported(portPath) || isBlocked(portPath);
    }

    /** Throws the reason and the cure if the device {@link #isWithheld}. */
    public void checkNotWithheld(UsbDeviceInfo device) throws ReaderException {
        String port = device.portPath();
        if (isExported(port)) {
            throw new ReaderBusyException("Cannot open " + device + ": kernel driver " + EXPORT_DRIVER
                    + " exports it. Reach it over USB/IP, or take it back with: sudo usbip unbind -b " + port);
        }
        if (isBlocked(port)) {
            throw new ReaderPermissionException("Cannot open " + device + ": the kernel has not authorised it. Allow"
                    + " it in USBGuard, or with: echo 1 | sudo tee /sys/bus/usb/devices/" + port + "/authorized");
        }
    }

    /** A new node belongs to root until udev has seen it. Opening it in that moment would be denied for no reason. */
    public void awaitUdev(UsbDeviceInfo device) throws ReaderException {
        Path node = node(device);
        if (mayUse(node) || !Files.exists(node)) {
            return;
        }
        Duration age = Duration.ofMillis(
                Math.abs(System.currentTimeMillis() - node.toFile().lastModified()));
        Deadline deadline = Deadline.after(age.compareTo(UDEV_DELAY) < 0 ? UDEV_DELAY.minus(age) : Duration.ZERO);
        try {
            while (!deadline.hasPassed() && !mayUse(node)) {
                Thread.sleep(UDEV_POLL_MILLIS);
            }
        } catch (InterruptedException e) {
            throw Threads.interrupted("opening " + device);
        }
    }

    /** What keeps this process from a device that is still attached. */
    public Optional<ReaderException> obstacleToOpening(UsbDeviceInfo device) {
        Path node = node(device);
        if (!attribute(device.portPath(), "devnum").equals(String.valueOf(device.address())) || mayUse(node)) {
            return Optional.empty();
        }
        if (!Files.exists(node)) {
            return Optional.of(new ReaderPermissionException("Cannot open " + device + ": its device node " + node
                    + " is missing, as in a container that was not given it. " + CONTAINER_CURE));
        }
        String user = System.getProperty("user.name");
        if ("root".equals(user)) {
            return Optional.of(new ReaderPermissionException("Cannot open " + device + ": permission denied on " + node
                    + " even for root, as in a container that may not use it. " + CONTAINER_CURE));
        }
        return Optional.of(new ReaderPermissionException("Cannot open " + device + ": permission denied on " + node
                + ". Put this line into /etc/udev/rules.d/70-ccid4j.rules:\n  " + udevRule(device)
                + "\nthen run: sudo udevadm control --reload && sudo udevadm trigger --subsystem-match=usb"
                + "\nAway from the machine's own screen, also run: sudo usermod -aG plugdev " + user
                + ", and log in again"));
    }

    /** Names the holder of an interface that could not be claimed. */
    public ReaderBusyException busy(UsbDeviceInfo device, int interfaceNumber) {
        String reason = kernelDriver(device, interfaceNumber)
                .map(driver -> "kernel driver " + driver + " holds it and could not be detached. Unload it with:"
                        + " sudo modprobe -r " + driver)
                .orElseGet(() -> processes().describeHolder(node(device)));
        return new ReaderBusyException("Cannot open " + device + ": " + reason);
    }

    private static String udevRule(UsbDeviceInfo device) {
        return "SUBSYSTEM==\"usb\", ATTR{idVendor}==\"" + id(device.vendorId()) + "\", ATTR{idProduct}==\""
                + id(device.productId()) + "\", MODE=\"0660\", GROUP=\"plugdev\", TAG+=\"uaccess\"";
    }

    private static String id(int value) {
        return Text.hex(value, 4).toLowerCase(Locale.ROOT);
    }

    private Path node(UsbDeviceInfo device) {
        String bus =
                device.portPath().substring(0, Math.max(0, device.portPath().indexOf('-')));
        return nodeFolder().resolve(threeDigits(bus)).resolve(threeDigits(String.valueOf(device.address())));
    }

    private static String threeDigits(String number) {
        return "0".repeat(Math.max(0, 3 - number.length())) + number;
    }

    private static boolean mayUse(Path node) {
        return Files.isReadable(node) && Files.isWritable(node);
    }

    private boolean isExported(String portPath) {
        return driverOf(deviceFolder().resolve(portPath)).equals(Optional.of(EXPORT_DRIVER));
    }

    private boolean isBlocked(String portPath) {
        return attribute(portPath, "authorized").equals("0");
    }

    private String attribute(String portPath, String name) {
        return textOf(deviceFolder().resolve(portPath).resolve(name));
    }

    private static Optional<String> driverOf(Path folder) {
        return targetOf(folder.resolve("driver")).map(driver -> String.valueOf(driver.getFileName()));
    }

    /** Empty if the link has gone or may not be read. */
    static Optional<Path> targetOf(Path link) {
        try {
            return Optional.of(Files.readSymbolicLink(link));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    /** Empty if the file has gone or may not be read. */
    static String textOf(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8).trim();
        } catch (IOException e) {
            return "";
        }
    }
}
