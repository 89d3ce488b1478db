package org.ccid4j.qa;

/** How a conformance check or a line of a script ended. */
public enum Verdict {
    PASS("pass"),
    FAIL("fail"),
    /** The rule is broken in just the way that this model is known for. It does not fail the run. */
    KNOWN_QUIRK("quirk"),
    SKIPPED("skip");

    private final String label;

    Verdict(String label) {
        this.label = label;
    }

    /** The word that reports use. */
    @Override
    public String toString() {
        return label;
    }
}
