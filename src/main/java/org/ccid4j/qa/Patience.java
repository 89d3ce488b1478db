package org.ccid4j.qa;

import java.time.Duration;

/**
 * Every wait of a conformance run, in terms of the one that the user sets.
 *
 * @param answer for the reader to answer by itself
 */
record Patience(Duration answer) {
    /** For a command that waits for the card. */
    Duration card() {
        return answer.multipliedBy(2);
    }

    /** For a command, however many time extensions come. */
    Duration extended() {
        return answer.multipliedBy(6);
    }

    /** For all the checks of one interface. */
    Duration run() {
        return answer.multipliedBy(24);
    }

    /** For an answer after each step of a recovery, and for a notification. */
    Duration brief() {
        return answer.dividedBy(2);
    }

    /** For what may never come, such as the rest of a reply. */
    Duration grace() {
        return answer.dividedBy(20);
    }

    /** The silence that shows that nothing more is queued. */
    Duration quiet() {
        return answer.dividedBy(100);
    }
}
