package org.ccid4j.qa;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.TextFile;
import org.ccid4j.reader.Slot;

/** A script that a person types: each statement runs as soon as it is whole. */
final class Prompt {
    private static final String NAME = "input";

    private final Slot slot;
    private final PrintWriter out;
    private ScriptParser parser = new ScriptParser(NAME);

    Prompt(Slot slot, PrintWriter out) {
        this.slot = slot;
        this.out = out;
    }

    Report run(BufferedReader in) throws IOException {
        out.println("Type hex for the card, or one of " + ScriptParser.KEYWORDS + ".");
        try (ScriptRun run = new ScriptRun(NAME, slot, this::show)) {
            for (int number = 1; !parser.hasExited() && slot.reader().isOpen(); number++) {
                out.print(parser.needsMore() ? "...   " : "ccid> ");
                out.flush();
                String line = in.readLine();
                if (line == null) {
                    show("");
                    break;
                }
                accept(run, new TextFile.Line(number, line));
            }
            return run.report();
        }
    }

    private void accept(ScriptRun run, TextFile.Line line) {
        try {
            parser.accept(line);
            if (!parser.needsMore()) {
                run.execute(parser.take());
                run.forgive();
            }
        } catch (MalformedDataException mistake) {
            show(String.valueOf(mistake.getMessage()));
            parser = new ScriptParser(NAME);
        }
    }

    private void show(String line) {
        out.println(line);
        out.flush();
    }
}
