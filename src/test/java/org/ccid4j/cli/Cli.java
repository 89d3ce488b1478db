package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.ccid4j.sim.Simulator;

/** One run of the command line, in this JVM. */
record Cli(int exitCode, String out, String err) {
    static Cli run(String... arguments) {
        return run(null, "", false, arguments);
    }

    /** Against a simulator that the test keeps hold of, in place of --sim. */
    static Cli on(Simulator simulator, String... arguments) {
        return run(simulator, "", false, arguments);
    }

    static Cli run(Simulator simulator, String input, boolean interactive, String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                () -> interactive);
        int exitCode = Main.run(List.of(arguments), terminal, simulator);
        return new Cli(exitCode, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** The trimmed output of a run that must have succeeded. */
    String result() {
        assertEquals(0, exitCode, this::toString);
        return out.strip();
    }

    /** The errors of a run that must have ended with {@code expectedExitCode}. */
    String failure(int expectedExitCode) {
        assertEquals(expectedExitCode, exitCode, this::toString);
        assertFalse(err.contains("\tat "), this::toString);
        return err.strip();
    }
}
