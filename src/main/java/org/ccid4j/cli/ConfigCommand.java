package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Setting;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.iso7816.StatusWordException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "List the reader's settings, show one, or change one.",
        footer =
                "%nA value is written only if it differs. A value of ? means that the reader has no command to tell it.")
final class ConfigCommand implements Action {
    private static final String UNREADABLE = "?";
    private static final Duration RESTART_TIME = Duration.ofSeconds(10);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(100);

    @Parameters(index = "0", arity = "0..1", paramLabel = "NAME", description = "A setting, such as polling-interval.")
    private @Nullable String name;

    @Parameters(index = "1", arity = "0..1", paramLabel = "VALUE", description = "Its new value.")
    private @Nullable String value;

    @Option(names = "--force", description = "Allow a value that can lock this program out of the reader.")
    private boolean force;

    /** A setting with what the reader said of it: a value, or a problem, or neither if it cannot tell. */
    private record Row(Setting setting, Optional<String> value, Optional<String> problem) {
        JsonObject json() {
            return JsonObject.of("name", setting.name())
                    .with("value", value)
                    .with("choices", setting.choices())
                    .with("takesSeveral", setting.takesSeveral())
                    .with("description", setting.description())
                    .with("problem", problem);
        }
    }

    @Override
    public void run(Context context) throws IOException, InterruptedException {
        try (AcsReader reader = AcsReader.open(context.readerInfo())) {
            if (name == null) {
                list(reader, context);
            } else if (value == null) {
                show(reader.setting(name), context.output());
            } else {
                change(reader, reader.setting(name), value, context);
            }
        }
    }

    private static void list(AcsReader reader, Context context) throws ReaderException {
        List<Row> rows = new ArrayList<>();
        for (Setting setting : reader.settings()) {
            rows.add(read(setting, context));
        }
        int width = rows.stream()
                        .mapToInt(row -> row.setting().name().length())
                        .max()
                        .orElse(0)
                + 2;
        for (Row row : rows) {
            Setting setting = row.setting();
            String shown = row.problem()
                    .map(why -> "not available: " + why)
                    .or(row::value)
                    .orElse(UNREADABLE);
            context.output()
                    .line(setting.name() + " ".repeat(width - setting.name().length()) + shown);
            context.output()
                    .line("    " + setting.description() + ". " + (setting.takesSeveral() ? "Any of: " : "One of: ")
                            + String.join(", ", setting.choices()));
        }
        context.output().json(rows.stream().map(Row::json).toList());
    }

    /** Some firmware refuses or ignores a single query, which must not hide the other settings. */
    private static Row read(Setting setting, Context context) throws ReaderException {
        try {
            return new Row(setting, setting.value(), Optional.empty());
        } catch (NotSupportedException e) {
            return new Row(setting, Optional.empty(), Optional.ofNullable(e.getMessage()));
        } catch (StatusWordException | CommandFailedException | MalformedDataException | ReaderTimeoutException e) {
            if (e instanceof ReaderTimeoutException && context.exitCode() == ExitCode.TIMEOUT_OR_GONE) {
                throw e;
            }
            context.exitWith(ExitCode.of(e));
            return new Row(setting, Optional.empty(), Optional.ofNullable(e.getMessage()));
        }
    }

    private static void show(Setting setting, Output output) throws ReaderException {
        Row row = new Row(setting, setting.value(), Optional.empty());
        if (row.value().isEmpty()) {
            output.note("The reader has no command that reads " + setting.name() + "; it can only be set");
        }
        output.result(row.value().orElse(UNREADABLE), row.json());
    }

    private void change(AcsReader reader, Setting setting, String wanted, Context context)
            throws IOException, InterruptedException {
        Optional<String> danger = setting.danger(wanted);
        if (danger.isPresent() && !force) {
            throw new IllegalArgumentException(
                    danger.get() + " To set " + setting.name() + " to " + wanted + ", add --force");
        }
        boolean written = setting.force(wanted);
        if (!reader.reader().isOpen()) {
            checkAfterRestart(reader, setting.name(), wanted, context);
        }
        context.output()
                .result(
                        setting.name() + (written ? " is now " : " was already ") + wanted,
                        JsonObject.of("name", setting.name())
                                .with("value", wanted)
                                .with("written", written));
    }

    /** A reader that restarts for a setting has not said whether it kept it. */
    private static void checkAfterRestart(AcsReader gone, String name, String wanted, Context context)
            throws IOException, InterruptedException {
        context.output().note("The reader restarts");
        gone.close();
        Deadline deadline = Deadline.after(RESTART_TIME);
        Optional<String> kept = Optional.empty();
        for (boolean back = false; !back; ) {
            try (AcsReader again =
                    AcsReader.open(context.readers().select(gone.reader().info().portPath()))) {
                kept = again.setting(name).value();
                back = true;
            } catch (ReaderException notYet) {
                if (deadline.hasPassed()) {
                    throw new ReaderGoneException(
                            gone + " did not come back within " + deadline + ". Check it with: ccid config " + name,
                            notYet);
                }
                Thread.sleep(RETRY_PAUSE.toMillis());
            }
        }
        if (kept.isPresent() && !kept.get().equalsIgnoreCase(wanted.strip())) {
            throw new ReaderException(gone + " has restarted, but its " + name + " is " + kept.get());
        }
    }
}
