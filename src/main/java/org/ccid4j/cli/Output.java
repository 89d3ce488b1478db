package org.ccid4j.cli;

import org.ccid4j.internal.Text;

/** Results go to standard output, as text or as JSON, and all else to standard error. Control characters are escaped. */
final class Output {
    private final Terminal terminal;
    private final boolean json;

    Output(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
    }

    boolean isJson() {
        return json;
    }

    /** Prints one line of text, or with {@code --json} the value. */
    void result(String line, Object value) {
        line(line);
        json(value);
    }

    /** Prints a line, unless {@code --json} is given. */
    void line(String line) {
        if (!json) {
            terminal.out().println(Text.printable(line));
        }
    }

    /** Prints a line with its value in a column, unless {@code --json} is given. */
    void field(String label, Object value) {
        line(label + ":" + " ".repeat(Math.max(1, 18 - label.length())) + value);
    }

    /** With {@code --json}, prints a {@link JsonObject} or a list on one line. Only {@code watch} prints several. */
    void json(Object value) {
        if (json) {
            terminal.out().println(JsonWriter.write(value));
        }
    }

    /** Says something that is no result. */
    void note(String message) {
        terminal.err().println(Text.printable(message));
    }
}
