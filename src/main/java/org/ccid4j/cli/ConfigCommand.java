package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Setting;
import org.ccid4j.ccid.CommandFailedException;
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
    public void run(Context context) throws IOException {
        try (AcsReader reader = AcsReader.open(context.readerInfo())) {
            if (name == null) {
                list(reader, context);
            } else if (value == null) {
                show(reader.setting(name), context.output());
            } else {
                change(reader.setting(name), value, context.output());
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

    private void change(Setting setting, String wanted, Output output) throws ReaderException {
        Optional<String> danger = setting.danger(wanted);
        if (danger.isPresent() && !force) {
            throw new IllegalArgumentException(
                    danger.get() + " To set " + setting.name() + " to " + wanted + ", add --force");
        }
        boolean written = setting.force(wanted);
        output.result(
                setting.name() + (written ? " is now " : " was already ") + wanted,
                JsonObject.of("name", setting.name()).with("value", wanted).with("written", written));
    }
}
