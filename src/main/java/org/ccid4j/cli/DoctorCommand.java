package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.usb.libusb.internal.LinuxHost;
import picocli.CommandLine.Command;

@Command(
        description = "Find out why a reader cannot be opened, and print the cure.",
        footer = {
            "",
            "It opens each reader for a moment, and looks for pcscd, kernel drivers, other programs, missing permissions"
                    + " and trouble with the native library. The exit status is that of the first problem, or 0."
        })
final class DoctorCommand implements Action {

    @Override
    public void run(Context context) throws IOException {
        boolean local = context.simulator().isEmpty() && context.options().usbip == null && LinuxHost.isLinux();
        List<Finding> findings = new ArrayList<>();
        new Checkup(context, local ? Optional.of(LinuxHost.local()) : Optional.empty(), finding -> {
                    findings.add(finding);
                    print(finding, context.output());
                })
                .run();
        Optional<Finding> problem = findings.stream()
                .filter(finding -> finding.status() == Finding.Status.PROBLEM)
                .findFirst();
        context.output()
                .json(JsonObject.of("ok", problem.isEmpty())
                        .with(
                                "findings",
                                findings.stream().map(DoctorCommand::describe).toList()));
        problem.ifPresent(first -> context.exitWith(first.exitCode()));
    }

    private static void print(Finding finding, Output output) {
        String label = word(finding.status());
        for (String line : finding.message().lines().toList()) {
            output.line("%-9s%s".formatted(label, line));
            label = "";
        }
    }

    private static JsonObject describe(Finding finding) {
        return JsonObject.of("status", word(finding.status()))
                .with("check", finding.check())
                .with("portPath", finding.portPath())
                .with("message", finding.message());
    }

    private static String word(Finding.Status status) {
        return status.name().toLowerCase(Locale.ROOT);
    }
}
