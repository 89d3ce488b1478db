package org.ccid4j.qa;

import java.time.Duration;
import java.util.List;
import org.ccid4j.internal.Text;

/** What came of one conformance check, or of one line of a script over all its runs. */
public final class Result {
    private static final String INDENT = " ".repeat(9);

    private final Subject subject;
    private final Verdict verdict;
    private final String detail;
    private final List<Frame> frames;
    private final long runs;
    private final Duration duration;

    /** What was judged. */
    record Subject(String group, String name, String rule) {
        Result skipped(String reason) {
            return new Result(this, Verdict.SKIPPED, reason, List.of(), 0, Duration.ZERO);
        }
    }

    Result(Subject subject, Verdict verdict, String detail, List<Frame> frames, long runs, Duration duration) {
        this.subject = subject;
        this.verdict = verdict;
        this.detail = Text.printable(detail);
        this.frames = List.copyOf(frames);
        this.runs = runs;
        this.duration = duration;
    }

    /** Such as "interface 0" or "slot picc", or the name of the script. */
    public String group() {
        return subject.group();
    }

    /** Such as {@code error.bad-slot} or "line 12: 00A40400". It is unique within its group. */
    public String name() {
        return subject.name();
    }

    /** What was expected; empty for a line that expects nothing. */
    public String rule() {
        return subject.rule();
    }

    public Verdict verdict() {
        return verdict;
    }

    /** What went wrong, or why this was skipped; empty for a pass. */
    public String detail() {
        return detail;
    }

    /** For a check, the last frames before a failure or quirk. For a line, its first failed run, or else its last. */
    public List<Frame> frames() {
        return frames;
    }

    /** How often it ran: more than once for a line that is repeated, and 0 if it was never begun. */
    public long runs() {
        return runs;
    }

    /** The time of all its runs together. */
    public Duration duration() {
        return duration;
    }

    /** One line for a pass or a skip; the detail and the frames follow for the rest. */
    @Override
    public String toString() {
        String label = verdict == Verdict.FAIL ? "FAIL" : verdict.toString();
        StringBuilder text = new StringBuilder(String.format("  %-6s %s", label, name()));
        if (verdict == Verdict.SKIPPED) {
            return text.append(" (").append(detail).append(')').toString();
        }
        text.append(rule().isEmpty() ? "" : ": " + rule());
        if (verdict != Verdict.PASS) {
            text.append('\n').append(INDENT).append(detail);
            frames.forEach(frame -> text.append('\n').append(INDENT).append(frame));
        }
        return text.toString();
    }

    /** This result, after the same line has run again. The first failure stands. */
    Result followedBy(Result next) {
        Result kept = verdict == Verdict.FAIL ? this : next;
        return new Result(
                subject, kept.verdict, kept.detail, kept.frames, runs + next.runs, duration.plus(next.duration));
    }
}
