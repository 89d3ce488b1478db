package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.qa.Check;
import org.ccid4j.qa.Conformance;
import org.ccid4j.qa.Report;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Check the reader against CCID 1.1 and, for an ACS model, its manual.",
        footer = "%nIt checks every slot unless --slot names one, resets their cards, and writes to no card and no"
                + " saved setting. Run it once with a card and once without. --timeout is 5 here unless given.")
final class ConformCommand implements Action {
    @Option(names = "--list", description = "Print the checks and their rules, and run none.")
    private boolean list;

    @Option(
            names = "--only",
            paramLabel = "CHECK",
            split = ",",
            description = "Run only these checks or families, such as error.bad-slot or frame.")
    private List<String> only = new ArrayList<>();

    @Option(names = "--skip", paramLabel = "CHECK", split = ",", description = "Leave out these checks or families.")
    private List<String> skip = new ArrayList<>();

    @Option(
            names = "--movement",
            paramLabel = "SECONDS",
            converter = GlobalOptions.Seconds.class,
            description = "Ask for a card to be moved, wait this long, and check the notification.")
    private @Nullable Duration movement;

    @Mixin
    private ReportOptions reports;

    @Override
    public void run(Context context) throws IOException {
        Conformance conformance = configure(context);
        if (list) {
            list(context.output(), conformance.checks());
            return;
        }
        reports.check(context, Optional.empty());
        ReaderInfo reader = context.readerInfo();
        String slot = context.options().slot;
        Report report = conformance.run(reader, slot == null ? reader.slots() : List.of(find(reader, slot)));
        reports.print(context, report.toString());
        reports.deliver(context, report);
    }

    private Conformance configure(Context context) {
        Conformance conformance =
                (only.isEmpty() ? Conformance.all() : Conformance.all().only(only)).without(skip);
        Duration timeout = context.options().timeout;
        if (timeout != null && !timeout.isZero()) {
            conformance = conformance.withTimeout(timeout);
        }
        if (movement != null) {
            conformance = conformance.withCardMovement(
                    movement, slot -> context.output().note("Now insert or remove a card at slot " + slot));
        }
        return conformance;
    }

    /** {@link Context#slot()} would open the driver, which a faulty reader may not let it. */
    private static SlotInfo find(ReaderInfo reader, String selector) {
        return reader.slots().stream()
                .filter(slot ->
                        selector.equals(String.valueOf(slot.index())) || selector.equalsIgnoreCase(slot.label()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        reader + " has no slot '" + selector + "', only " + reader.slots()));
    }

    private static void list(Output output, List<Check> checks) {
        checks.forEach(check -> output.line(String.format("%-26s %s", check.name(), check.rule())));
        output.json(checks.stream()
                .map(check -> JsonObject.of("name", check.name()).with("rule", check.rule()))
                .toList());
    }
}
