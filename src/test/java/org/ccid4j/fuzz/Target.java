package org.ccid4j.fuzz;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.ccid4j.internal.Text;

/** Feeds one input to a parser. Whatever {@link #run} throws is a finding. */
public interface Target {
    /** Valid inputs for the fuzzer to start from. */
    List<Input> seeds() throws Exception;

    /** Returns whether the parser accepted the input, as opposed to refusing it with a typed error. */
    boolean run(Input input) throws Exception;

    /** Checks that an error explains itself in text that is safe to print, and returns false. */
    static boolean refused(Exception error) {
        String message = error.getMessage();
        if (message == null || message.isBlank() || !isPrintable(message)) {
            throw new AssertionError("the error has no printable message", error);
        }
        return false;
    }

    static void assertPrintable(Object shown) {
        assertTrue(isPrintable(shown.toString()), () -> "raw text in " + Text.printable(shown.toString()));
    }

    private static boolean isPrintable(String text) {
        return Text.printable(text).equals(text);
    }
}
