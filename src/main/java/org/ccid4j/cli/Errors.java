package org.ccid4j.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.ccid4j.internal.Text;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Puts a failure into words for standard error. */
final class Errors {
    private Errors() {}

    static String describe(Exception failure) {
        StringBuilder text = new StringBuilder(message(failure));
        // What closing found, such as the command at which a replay went astray, may be the real cause.
        for (Throwable later : failure.getSuppressed()) {
            if (later instanceof UncheckedIOException closing && text.indexOf(message(closing)) < 0) {
                text.append('\n').append(message(closing));
            }
        }
        return text.toString().lines().map(Text::printable).collect(Collectors.joining("\n"));
    }

    private static String message(Exception failure) {
        if (failure instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
            return message(wrapper.getCause());
        }
        if (failure instanceof ParameterException usage) {
            return withoutIndexes(usage) + suggestion(usage) + "\nSee: "
                    + usage.getCommandLine().getCommandSpec().qualifiedName() + " --help";
        }
        if (failure instanceof NoSuchFileException missing && missing.getReason() == null) {
            return missing.getFile() + ": no such file or folder";
        }
        if (failure instanceof AccessDeniedException denied && denied.getReason() == null) {
            return denied.getFile() + ": permission denied";
        }
        if (failure instanceof IOException || failure instanceof IllegalArgumentException) {
            return Objects.toString(failure.getMessage(), failure.toString());
        }
        return failure instanceof InterruptedException
                ? "Interrupted"
                : "Internal error: " + failure + ". Please report it, with the output of -v.";
    }

    /** Picocli counts arguments from 0 and within each subcommand, which helps nobody find the wrong one. */
    private static String withoutIndexes(ParameterException usage) {
        return String.valueOf(usage.getMessage())
                .replaceFirst("^Invalid value for positional parameter at index \\S+ \\((.*?)\\)", "Invalid $1")
                .replaceFirst("^Unmatched (arguments?) (at|from) index \\d+", "Unexpected $1");
    }

    private static String suggestion(ParameterException usage) {
        List<String> similar =
                usage instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
        return similar.isEmpty() ? "" : ". Did you mean " + similar.get(0) + "?";
    }
}
