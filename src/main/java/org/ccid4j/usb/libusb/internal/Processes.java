package org.ccid4j.usb.libusb.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ccid4j.internal.Text;

/** Finds in /proc who has a device open. */
public final class Processes {
    /** The socket must stop too, or the next PC/SC client starts the daemon again. */
    public static final String PCSCD_CURE = "Stop it with: sudo systemctl stop pcscd.socket pcscd.service";

    private static final String PCSCD = "pcscd";

    private final Path proc;

    Processes(Path proc) {
        this.proc = proc;
    }

    /** Such as "pcscd (PID 812)", if it runs. */
    public Optional<String> pcscd() {
        return pids().filter(this::isPcscd).findFirst().map(this::describe);
    }

    /** Who else has {@code node} open, which the caller has open once, and how to get it back. */
    String describeHolder(Path node) {
        String self =
                LinuxHost.targetOf(proc.resolve("self")).map(Path::toString).orElse("");
        List<String> holders = pids().filter(pid -> !pid.equals(self) && timesOpen(pid, node) > 0)
                .toList();
        Optional<String> daemon = holders.stream().filter(this::isPcscd).findFirst();
        if (daemon.isPresent()) {
            return describe(daemon.get()) + " holds it. " + PCSCD_CURE;
        }
        if (!holders.isEmpty()) {
            return holders.stream().map(this::describe).collect(Collectors.joining(" or "))
                    + " holds it. One program at a time can have a reader: close it there, or end that program with:"
                    + " kill " + String.join(" ", holders);
        }
        if (timesOpen(self, node) > 1) {
            return "this program has it open already. Share that reader, or close it first";
        }
        // Only root sees the files of other users' processes.
        return pcscd().map(running -> "another program holds it, most likely " + running + ". " + PCSCD_CURE)
                .orElse("another program holds it, such as the system's smart-card service, a program of another user"
                        + " or one outside this container. Stop that program; on Linux, root finds it with: fuser -v "
                        + node);
    }

    private Stream<String> pids() {
        return LinuxHost.namesIn(proc).stream()
                .filter(name -> name.chars().allMatch(Character::isDigit))
                .sorted();
    }

    private long timesOpen(String pid, Path node) {
        Path files = proc.resolve(pid).resolve("fd");
        return LinuxHost.namesIn(files).stream()
                .filter(number -> LinuxHost.targetOf(files.resolve(number)).equals(Optional.of(node)))
                .count();
    }

    private boolean isPcscd(String pid) {
        return name(pid).equals(PCSCD);
    }

    private String describe(String pid) {
        return Text.printable(name(pid)) + " (PID " + pid + ")";
    }

    private String name(String pid) {
        return LinuxHost.textOf(proc.resolve(pid).resolve("comm"));
    }
}
