package org.ccid4j.cli;

import java.io.PrintStream;
import org.ccid4j.tag.Progress;

/** Shows progress on standard error, if a person is watching. Closing wipes it. */
final class ProgressBar implements Progress, AutoCloseable {
    private static final int WIDTH = 30;

    private final PrintStream err;
    private final boolean watched;
    private final String label;
    private int drawn;

    ProgressBar(Terminal terminal, String label) {
        this.err = terminal.err();
        this.watched = terminal.interactive().getAsBoolean();
        this.label = label;
    }

    @Override
    public void update(int done, int total) {
        if (watched) {
            int filled = WIDTH * done / total;
            String line = label + " [" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + done + "/" + total;
            drawn = line.length();
            err.print("\r" + line);
            err.flush();
        }
    }

    @Override
    public void close() {
        if (drawn > 0) {
            err.print("\r" + " ".repeat(drawn) + "\r");
            err.flush();
        }
    }
}
