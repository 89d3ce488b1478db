package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.ccid4j.internal.PrivateFile;
import org.ccid4j.qa.Report;
import org.ccid4j.qa.Result;
import org.ccid4j.qa.Verdict;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Delivers the report of {@code run} or {@code conform}: as JUnit XML, as JSON, and as the exit status. */
final class ReportOptions {
    private static final int JSON_VERSION = 1;
    private static final Path STANDARD_OUTPUT = Path.of("-");

    @Option(
            names = "--junit",
            paramLabel = "FILE",
            description = "Write the report as JUnit XML too; - prints it in place of the text.")
    private @Nullable Path junit;

    /** Fails before the reader is touched if the report could not be delivered. {@code input} must survive it. */
    void check(Context context, Optional<Path> input) throws IOException {
        if (STANDARD_OUTPUT.equals(junit) && context.output().isJson()) {
            throw new IllegalArgumentException("--json and --junit - both need standard output. Give --junit a file");
        }
        if (junit == null || junit.equals(STANDARD_OUTPUT)) {
            return;
        }
        PrivateFile.requireWritable(junit);
        if (input.isPresent() && Files.exists(junit) && Files.isSameFile(junit, input.get())) {
            throw new IllegalArgumentException("--junit would overwrite the script " + input.get());
        }
    }

    /** Prints text, unless standard output is for a program. */
    void print(Context context, String text) {
        if (!STANDARD_OUTPUT.equals(junit)) {
            text.lines().forEach(context.output()::line);
        }
    }

    /** What cut the run short is thrown last, for its message and its exit status. */
    void deliver(Context context, Report report) throws IOException {
        context.output().json(json(report));
        if (STANDARD_OUTPUT.equals(junit)) {
            context.terminal().out().print(report.toJUnitXml());
        } else if (junit != null) {
            Files.writeString(junit, report.toJUnitXml());
        }
        if (report.error().isPresent()) {
            throw report.error().get();
        }
        context.exitWith(report.passed() ? ExitCode.DONE : ExitCode.REFUSED);
    }

    private static double milliseconds(Duration time) {
        return (double) TimeUnit.NANOSECONDS.toMicros(time.toNanos()) / 1000;
    }

    private static JsonObject json(Report report) {
        JsonObject counts = new JsonObject();
        for (Verdict verdict : Verdict.values()) {
            counts.with(verdict.toString(), report.count(verdict));
        }
        return JsonObject.of("version", JSON_VERSION)
                .with("reader", report.reader())
                .with("passed", report.passed())
                .with("error", report.error().map(Throwable::getMessage))
                .with("counts", counts)
                .with(
                        "results",
                        report.results().stream().map(ReportOptions::json).toList());
    }

    private static JsonObject json(Result result) {
        List<JsonObject> frames = result.frames().stream()
                .map(frame -> JsonObject.of("kind", frame.kind().name().toLowerCase(Locale.ROOT))
                        .with("bytes", frame.bytes()))
                .toList();
        return JsonObject.of("group", result.group())
                .with("name", result.name())
                .with("rule", result.rule())
                .with("verdict", result.verdict())
                .with("detail", result.detail())
                .with("runs", result.runs())
                .with("milliseconds", milliseconds(result.duration()))
                .with("frames", frames);
    }
}
