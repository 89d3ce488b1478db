package org.ccid4j.cli;

import java.io.Console;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.function.BooleanSupplier;

/** The standard streams, which tests replace. {@code interactive} tells whether a person is at both ends. */
record Terminal(InputStream in, PrintStream out, PrintStream err, BooleanSupplier interactive) {
    /** Java 22 to 24 have a console even without a terminal, and a method to tell which Java 17 lacks. */
    @SuppressWarnings("SystemConsoleNull")
    static boolean isConsoleInteractive() {
        Console console = System.console();
        try {
            return console != null
                    && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException beforeJava22) {
            return true;
        }
    }
}
