package org.ccid4j.qa;

/** Ends a check or a line of a script with a verdict other than a pass. The message is the result's detail. */
final class Finding extends Exception {
    private static final long serialVersionUID = 1L;

    private final Verdict verdict;

    private Finding(Verdict verdict, String detail) {
        super(detail, null, false, false);
        this.verdict = verdict;
    }

    static Finding failure(String detail) {
        return new Finding(Verdict.FAIL, detail);
    }

    static Finding skip(String reason) {
        return new Finding(Verdict.SKIPPED, reason);
    }

    static void require(boolean holds, String otherwise) throws Finding {
        if (!holds) {
            throw failure(otherwise);
        }
    }

    static void skipIf(boolean condition, String reason) throws Finding {
        if (condition) {
            throw skip(reason);
        }
    }

    static void quirkIf(boolean condition, String quirk) throws Finding {
        if (condition) {
            throw new Finding(Verdict.KNOWN_QUIRK, quirk);
        }
    }

    Verdict verdict() {
        return verdict;
    }

    String detail() {
        return String.valueOf(getMessage());
    }
}
