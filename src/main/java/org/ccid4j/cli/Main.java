package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.Objects;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.Simulator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The entry point of the {@code ccid} command. */
public final class Main {
    /** What the JVM puts in place of argument bytes that the locale cannot decode. */
    private static final char UNDECODABLE = '\uFFFD';

    private Main() {}

    public static void main(String[] arguments) {
        Terminal terminal = new Terminal(
                System.in,
                new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                Terminal::isConsoleInteractive);
        System.exit(run(List.of(arguments), terminal, null));
    }

    /** Runs one command line and returns its exit status. A {@code simulator} stands in for {@code --sim}. */
    static int run(List<String> arguments, Terminal terminal, @Nullable Simulator simulator) {
        GlobalOptions options = new GlobalOptions();
        try {
            checkDecodable(arguments);
            ExitCode code = execute(Commands.parse(arguments, options), options, terminal, simulator);
            if (terminal.out().checkError()) {
                throw new IOException("Cannot write to standard output");
            }
            return code.status;
        } catch (IOException | InterruptedException | RuntimeException e) {
            terminal.err().println("ccid: " + Errors.describe(e));
            if (options.verbose && !(e instanceof ParameterException)) {
                e.printStackTrace(terminal.err());
            }
            return ExitCode.of(e).status;
        }
    }

    private static ExitCode execute(
            ParseResult parsed, GlobalOptions options, Terminal terminal, @Nullable Simulator simulator)
            throws IOException, InterruptedException {
        ParseResult last = parsed;
        while (last.hasSubcommand()) {
            last = last.subcommand();
        }
        CommandLine command = last.commandSpec().commandLine();
        if (options.version) {
            terminal.out()
                    .println("ccid4j "
                            + Objects.toString(Main.class.getPackage().getImplementationVersion(), "unpackaged"));
            return ExitCode.DONE;
        }
        if (options.help) {
            terminal.out().print(Commands.help(command));
            return ExitCode.DONE;
        }
        if (!(last.commandSpec().userObject() instanceof Action action)) {
            terminal.err().print(Commands.help(command));
            return ExitCode.USAGE;
        }
        if (options.verbose) {
            System.setProperty("org.slf4j.simpleLogger.log.org.ccid4j", "debug");
        }
        try (Context context = new Context(options, terminal, simulator)) {
            action.run(context);
            return context.exitCode();
        }
    }

    /** Going on would write question marks to a tag or a display. */
    private static void checkDecodable(List<String> arguments) {
        for (String argument : arguments) {
            if (argument.indexOf(UNDECODABLE) >= 0) {
                throw new IllegalArgumentException("The argument '" + Text.printable(argument)
                        + "' has characters that this locale cannot read. Use UTF-8, as with LC_ALL=C.UTF-8");
            }
        }
    }
}
