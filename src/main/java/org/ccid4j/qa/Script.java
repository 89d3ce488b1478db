package org.ccid4j.qa;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.TextFile;
import org.ccid4j.reader.Slot;

/**
 * Commands for a reader and its card, with the responses that they should get. The format is that of pcsc-tools'
 * {@code scriptor} with extensions, as docs/scripts.md describes. A script is immutable, and wholly parsed.
 */
public final class Script {
    private final String name;
    private final List<Statement> statements;
    private final List<String> warnings;

    private Script(TextFile file) throws MalformedDataException {
        ScriptParser parser = new ScriptParser(file.name());
        try {
            for (TextFile.Line line : file.lines()) {
                parser.accept(line);
                if (parser.hasExited()) {
                    break;
                }
            }
            statements = parser.take();
        } catch (MalformedDataException e) {
            throw file.isBinary() ? e.within("This is no text file") : e;
        }
        if (Statement.steps(statements).isEmpty() && !parser.hasExited()) {
            throw file.error("the script has no commands");
        }
        name = file.name();
        warnings = parser.warnings();
    }

    /**
     * Reads a file in UTF-8, UTF-16 or UTF-32, with any line ends.
     *
     * @throws MalformedDataException if it is no script; the message names the file and the line
     */
    public static Script read(Path file) throws IOException {
        return new Script(TextFile.read(file));
    }

    /** Like {@link #read(Path)}, from a stream, which stays open. Messages and reports call it {@code name}. */
    public static Script read(String name, InputStream in) throws IOException {
        return new Script(TextFile.decode(name, TextFile.readBytes(name, in)));
    }

    /** Like {@link #read(Path)}, from text. Messages and reports call it {@code name}. */
    public static Script parse(String name, String text) throws MalformedDataException {
        return new Script(TextFile.decode(name, text.getBytes(UTF_8)));
    }

    /** Runs each line as it is typed, until {@code exit} or the end of the input. A mistake only prints a message. */
    public static Report prompt(Slot slot, BufferedReader in, PrintWriter out) throws IOException {
        return new Prompt(slot, out).run(in);
    }

    /** The places where {@code scriptor} would do something else, each with its line. */
    public List<String> warnings() {
        return warnings;
    }

    /** {@link #run(Slot, Consumer)} with no transcript. */
    public Report run(Slot slot) throws MalformedDataException {
        return run(slot, line -> {});
    }

    /**
     * Runs the script, starting on {@code slot}. Trouble with the reader or the card ends the run, and is in the report.
     *
     * @param transcript gets a line for each command, response and failure as it happens
     * @throws MalformedDataException if the script names a slot that the reader lacks; nothing was sent
     */
    public Report run(Slot slot, Consumer<String> transcript) throws MalformedDataException {
        try (ScriptRun run = new ScriptRun(name, slot, transcript)) {
            run.execute(statements);
            return run.report();
        }
    }
}
