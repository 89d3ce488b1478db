package org.ccid4j.cli;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.qa.Bench;
import org.ccid4j.qa.BenchReport;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Measure the reader's round trips, and count its errors.",
        footer =
                "%nWithout --apdu or --escape it sends GetSlotStatus, which needs no card. It exits 1 after any error.")
final class BenchCommand implements Action {
    private static final long DEFAULT_COUNT = 1000;
    private static final List<Double> PERCENTILES = List.of(0.0, 50.0, 90.0, 99.0, 99.9, 100.0);

    @Option(names = "--apdu", paramLabel = "HEX", description = "Send this to the card each time.")
    private @Nullable Bytes apdu;

    @Option(names = "--escape", paramLabel = "HEX", description = "Send this vendor command each time.")
    private @Nullable Bytes escape;

    @Option(names = "--count", paramLabel = "N", description = "How many commands to send. Default: 1000.")
    private @Nullable Long count;

    @Option(
            names = "--duration",
            paramLabel = "SECONDS",
            converter = GlobalOptions.Seconds.class,
            description = "How long to go on, in place of a count.")
    private @Nullable Duration duration;

    @Option(names = "--warm-up", paramLabel = "N", description = "Send this many first, uncounted. Default: 0.")
    private long warmUp;

    @Override
    public void run(Context context) throws IOException {
        if (apdu != null && escape != null) {
            throw new IllegalArgumentException("Give --apdu or --escape, not both");
        }
        if (count != null && duration != null) {
            throw new IllegalArgumentException("Give --count or --duration, not both");
        }
        Bench bench = (apdu != null ? Bench.apdu(apdu) : escape != null ? Bench.escape(escape) : Bench.slotStatus())
                .withWarmUp(warmUp);
        Slot slot = apdu != null ? context.card().slot() : context.slot();
        BenchReport report = duration != null
                ? bench.run(slot, duration)
                : bench.run(slot, Objects.requireNonNullElse(count, DEFAULT_COUNT));
        print(context.output(), slot, report);
        if (report.error().isPresent()) {
            throw report.error().get();
        }
        context.exitWith(report.errorCount() == 0 ? ExitCode.DONE : ExitCode.REFUSED);
    }

    private static void print(Output output, Slot slot, BenchReport report) {
        double seconds = (double) report.elapsed().toNanos() / 1e9;
        long perSecond = Math.round((double) report.count() / seconds);
        output.field("Reader", slot);
        output.field(
                "Commands",
                String.format(Locale.ROOT, "%d in %.3f s, %d a second", report.count(), seconds, perSecond));
        output.field("Errors", report.errorCount());
        report.errors().forEach((kind, number) -> output.field("  " + kind, number));
        JsonObject times = new JsonObject();
        for (double percent : PERCENTILES) {
            String name = name(percent);
            Optional<Double> time = report.percentile(percent).map(each -> (double) each.toNanos() / 1e6);
            time.ifPresent(each -> output.field(name, String.format(Locale.ROOT, "%.3f ms", each)));
            times.with(name, time);
        }
        output.json(JsonObject.of("reader", slot.reader())
                .with("slot", slot.info().label())
                .with("count", report.count())
                .with("seconds", seconds)
                .with("perSecond", perSecond)
                .with("errorCount", report.errorCount())
                .with("errors", report.errors())
                .with("milliseconds", times)
                .with("error", report.error().map(Throwable::getMessage)));
    }

    private static String name(double percent) {
        if (percent == 0 || percent == 100) {
            return percent == 0 ? "min" : "max";
        }
        return "p" + BigDecimal.valueOf(percent).stripTrailingZeros().toPlainString();
    }
}
