package org.ccid4j.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.ccid4j.NativeLibraryException;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.internal.Lookalikes;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.UsbDevice;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import org.ccid4j.usb.libusb.internal.Processes;

/** Takes the steps that every command takes to reach a reader, and reports on each. */
final class Checkup {
    private final Context context;
    private final Optional<LinuxHost> host;
    private final Consumer<Finding> report;

    /** {@code host} is present if the readers are those of this machine, and it runs Linux. */
    Checkup(Context context, Optional<LinuxHost> host, Consumer<Finding> report) {
        this.context = context;
        this.host = host;
        this.report = report;
    }

    void run() throws IOException {
        host.flatMap(linux -> linux.processes().pcscd())
                .ifPresent(pcscd -> report.accept(Finding.note(
                        "pcscd",
                        pcscd + " is running, and takes each reader that is plugged in. " + Processes.PCSCD_CURE)));
        List<ReaderInfo> readers;
        try {
            readers = list();
        } catch (ReaderException e) {
            report.accept(Finding.problem(e instanceof NativeLibraryException ? "native-library" : "usb", e));
            return;
        }
        if (readers.isEmpty()) {
            report.accept(Finding.problem("readers", new NoReaderException(whyNoReader())));
        }
        readers.forEach(this::examine);
    }

    private List<ReaderInfo> list() throws IOException {
        List<UsbDevice> devices = context.devices();
        if (context.simulator().isPresent()) {
            report.accept(Finding.ok("usb", "The readers are simulated"));
        } else if (context.options().usbip != null) {
            report.accept(Finding.ok("usb", "The USB/IP server answers"));
        } else {
            report.accept(Finding.ok("native-library", "usb4java's native library loads"));
        }
        for (UsbDevice device : devices) {
            Lookalikes.explain(device.info())
                    .ifPresent(why -> report.accept(
                            Finding.note("device", why).at(device.info().portPath())));
        }
        return context.readers().list(context.options().reader);
    }

    private String whyNoReader() throws IOException {
        if (!context.readers().list().isEmpty()) {
            return "No reader fits '" + context.options().reader + "'. 'ccid list' shows those that are attached";
        }
        if (context.options().usbip != null) {
            return "The server offers no reader. Export one there with: sudo usbip bind -b BUSID\n"
                    + "Linux does not offer a reader that another client has";
        }
        if (host.isPresent() && LinuxHost.namesIn(host.get().deviceFolder()).isEmpty()) {
            return "No reader found, and this system has no USB bus. In a virtual machine or WSL, pass the reader through,"
                    + " or use --usbip\nTo try ccid with no reader, add --sim acr122u:classic1k";
        }
        return "No reader found. Plug one in, or try another cable or port; 'sudo dmesg' shows what the kernel sees";
    }

    private void examine(ReaderInfo reader) {
        String port = reader.portPath();
        Set<String> drivers = new TreeSet<>();
        for (SlotInfo slot : reader.slots()) {
            host.flatMap(linux ->
                            linux.kernelDriver(reader.usb(), slot.usbInterface().number()))
                    .ifPresent(drivers::add);
            slot.obstacle()
                    .ifPresent(why -> report.accept(
                            Finding.note("slot", "Slot " + slot.label() + " of " + reader + " is not usable: " + why)
                                    .at(port)));
        }
        for (String driver : drivers) {
            report.accept(Finding.note(
                            "kernel-driver",
                            "Kernel driver " + driver + " holds " + reader
                                    + ". ccid4j takes it over and gives it back. To keep the driver away, run:\n"
                                    + "echo 'blacklist " + driver
                                    + "' | sudo tee -a /etc/modprobe.d/ccid4j-blacklist.conf && sudo modprobe -r "
                                    + driver)
                    .at(port));
        }
        try {
            reader.open().close();
            report.accept(Finding.ok("open", reader + " opens and answers").at(port));
        } catch (ReaderException e) {
            report.accept(Finding.problem("open", e).at(port));
        }
    }
}
