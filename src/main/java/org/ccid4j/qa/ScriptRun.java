package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;

/** Runs statements, and keeps one result a line, so that a long repeat takes no more memory than a short one. */
final class ScriptRun implements AutoCloseable {
    /** CLA, INS, P1 and P2 say what a command is, and hold no key. */
    private static final int NAMING_BYTES = 4;

    private final String name;
    private final Reader reader;
    private final ScriptSession session;
    private final Consumer<String> transcript;
    private final Map<Integer, Result> results = new TreeMap<>();
    private boolean carryOn;
    private @Nullable ReaderException error;

    ScriptRun(String name, Slot slot, Consumer<String> transcript) {
        this.name = Text.printable(name);
        this.reader = slot.reader();
        this.session = new ScriptSession(slot);
        this.transcript = transcript;
    }

    void execute(List<Statement> statements) throws MalformedDataException {
        for (Statement statement : Statement.flatten(statements).toList()) {
            if (statement instanceof Statement.UseSlot use) {
                try {
                    reader.slot(use.selector());
                } catch (IllegalArgumentException e) {
                    throw Words.error(name, use.line(), String.valueOf(e.getMessage()));
                }
            }
        }
        if (!run(statements)) {
            for (Statement.Step step : Statement.steps(statements)) {
                results.putIfAbsent(step.line(), subject(step).skipped("an earlier line failed"));
            }
        }
    }

    /** Lets a person go on after trouble, with whatever card is there by then. */
    void forgive() {
        if (error != null && reader.isOpen()) {
            error = null;
            session.endRawFrames();
            session.forgetCard();
        }
    }

    Report report() {
        return new Report(Report.Source.SCRIPT, reader.info(), List.copyOf(results.values()), error);
    }

    @Override
    public void close() {
        session.endRawFrames();
    }

    /** Like the two methods below, returns whether to go on. */
    private boolean run(List<Statement> statements) {
        for (Statement statement : statements) {
            if (statement instanceof Statement.UseSlot use) {
                session.use(reader.slot(use.selector()));
            } else if (statement instanceof Statement.OnFailure choice) {
                carryOn = choice.carryOn();
            } else if (statement instanceof Statement.Repeat loop ? !repeat(loop) : !step((Statement.Step) statement)) {
                return false;
            }
        }
        return true;
    }

    private boolean repeat(Statement.Repeat loop) {
        for (long round = 0; round < loop.count(); round++) {
            if (!run(loop.body())) {
                return false;
            }
        }
        return true;
    }

    private boolean step(Statement.Step step) {
        Action action = step.action();
        Optional<Duration> limit = step.expectation().limit();
        Duration timeout =
                limit.filter(time -> time.compareTo(reader.timeout()) > 0).orElse(reader.timeout());
        List<Frame> frames = new ArrayList<>();
        transcript.accept("> " + (action.keyword() + " " + action.command()).strip());
        long start = System.nanoTime();
        try {
            action.prepare(session);
            if (!action.command().isEmpty()) {
                frames.add(new Frame(Frame.Kind.COMMAND, action.command()));
            }
            start = System.nanoTime();
            Bytes response = action.perform(session, timeout);
            Duration time = since(start);
            if (action.hasResponse()) {
                frames.add(new Frame(Frame.Kind.REPLY, response));
                transcript.accept("< " + response);
            }
            step.expectation().verify(response, time);
            results.merge(
                    step.line(), new Result(subject(step), Verdict.PASS, "", frames, 1, time), Result::followedBy);
            return true;
        } catch (Finding | CommandFailedException refused) {
            fail(step, refused, frames, since(start));
            return carryOn;
        } catch (ReaderException trouble) {
            fail(step, trouble, frames, since(start));
            // A missed time limit is what the line was there to find. Its outcome is unknown, so the run still ends.
            error = trouble instanceof ReaderTimeoutException && limit.isPresent() ? null : trouble;
            return false;
        }
    }

    private void fail(Statement.Step step, Exception cause, List<Frame> frames, Duration time) {
        Result earlier = results.get(step.line());
        String detail = (earlier == null ? "" : "in run " + (earlier.runs() + 1) + ", ") + cause.getMessage();
        Result result = new Result(subject(step), Verdict.FAIL, detail, frames, 1, time);
        results.merge(step.line(), result, Result::followedBy);
        transcript.accept("FAIL " + name + ", line " + step.line() + ": " + result.detail());
    }

    private Result.Subject subject(Statement.Step step) {
        Bytes command = step.action().command();
        String what = step.action().keyword() + " " + command.slice(0, Math.min(NAMING_BYTES, command.length()));
        return new Result.Subject(
                name,
                "line " + step.line() + ": " + what.strip(),
                step.expectation().toString());
    }

    private static Duration since(long start) {
        return Duration.ofNanos(System.nanoTime() - start);
    }
}
