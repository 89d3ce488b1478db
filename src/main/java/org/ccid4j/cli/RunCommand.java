package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import org.ccid4j.MalformedDataException;
import org.ccid4j.qa.Report;
import org.ccid4j.qa.Script;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run a script: a scriptor file as it is, or one that also says what to expect.",
        footer = {
            "",
            "A script has one command a line; # starts a comment:",
            "  00 A4 04 00 02 3F 00       bytes for the card; apdu HEX follows 61xx and 6Cxx",
            "  escape HEX                 a vendor command for the reader",
            "  ccid HEX, raw HEX          a CCID message; a whole frame, sent as it is",
            "  reset, protocol T=1        power the card afresh",
            "  slot sam1                  the slot for the lines that follow",
            "  wait card 10s, wait removal, wait 50ms",
            "  repeat 100 ... end         each on a line of its own",
            "  on-failure continue        go on after a line has failed",
            "Behind a command: => ?? * 9000 | 6A82 within 50ms"
        })
final class RunCommand implements Action {
    @Parameters(
            paramLabel = "SCRIPT",
            arity = "0..1",
            description = "Default: a prompt on a terminal, and otherwise standard input, as with -.")
    private @Nullable Path file;

    @Mixin
    private ReportOptions reports;

    @Override
    public void run(Context context) throws IOException {
        Terminal terminal = context.terminal();
        if (file == null && terminal.interactive().getAsBoolean()) {
            reports.check(context, Optional.empty());
            BufferedReader in = new BufferedReader(new InputStreamReader(terminal.in(), UTF_8));
            reports.deliver(context, Script.prompt(context.slot(), in, new PrintWriter(terminal.out(), true, UTF_8)));
            return;
        }
        Optional<Path> input =
                Optional.ofNullable(file).filter(path -> !path.toString().equals("-"));
        Report report;
        try {
            Script script = input.isPresent() ? Script.read(input.get()) : Script.read("standard input", terminal.in());
            reports.check(context, input);
            script.warnings().forEach(context.output()::note);
            report = run(context, script);
        } catch (MalformedDataException mistake) {
            throw new IllegalArgumentException(mistake.getMessage(), mistake);
        }
        context.output().note(report.summary());
        reports.deliver(context, report);
    }

    private Report run(Context context, Script script) throws IOException {
        return script.run(context.slot(), line -> {
            reports.print(context, line);
            // A long repeat must not go on once nobody reads its output.
            if (context.terminal().out().checkError()) {
                throw new UncheckedIOException(new IOException("Cannot write to standard output"));
            }
        });
    }
}
