package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes the manual page and the Bash completion from the commands' own help. The build runs it. */
final class Manual {
    private Manual() {}

    /** The one argument is the folder to write to. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        Files.writeString(folder.resolve("ccid.bash"), AutoComplete.bash("ccid", Commands.all()));
        try (OutputStream page = new GZIPOutputStream(Files.newOutputStream(folder.resolve("ccid.1.gz")))) {
            page.write(page().getBytes(UTF_8));
        }
    }

    static String page() {
        CommandLine ccid = Commands.all();
        StringBuilder page = new StringBuilder("""
                .TH CCID 1 "" ccid4j "User Commands"
                .SH NAME
                ccid \\- drive USB smart-card and NFC readers with no pcscd
                .SH DESCRIPTION
                """);
        page.append(verbatim(Commands.help(ccid))).append(".SH COMMANDS\n");
        appendSubcommands(page, ccid);
        return page.append(".SH SEE ALSO\nThe manual in /usr/share/doc/ccid4j\n")
                .toString();
    }

    private static void appendSubcommands(StringBuilder page, CommandLine parent) {
        for (CommandLine command : parent.getSubcommands().values()) {
            page.append(".SS ").append(command.getCommandSpec().qualifiedName()).append('\n');
            page.append(verbatim(Commands.help(command).replace(Commands.SEE_SHARED_OPTIONS, "")));
            appendSubcommands(page, command);
        }
    }

    private static String verbatim(String text) {
        return text.replace("\\", "\\e")
                .replace("-", "\\-")
                .lines()
                .map(line -> "\\&" + line + "\n")
                .collect(Collectors.joining("", ".nf\n", ".fi\n"));
    }
}
