package org.ccid4j.qa;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.CardResetException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.Slot;

/** Measures the round trips of one command, in constant memory. Values are immutable. */
public final class Bench {
    /** A reader that has stopped answering would otherwise take its timeout for each command that is left. */
    private static final int MAX_ERRORS_IN_A_ROW = 10;

    private final Action action;
    private final long warmUp;

    private Bench(Action action, long warmUp) {
        this.action = action;
        this.warmUp = warmUp;
    }

    /** Measures GetSlotStatus, which needs no card and changes nothing. */
    public static Bench slotStatus() {
        return new Bench(new Action.Message(CcidCommand.getSlotStatus()), 0);
    }

    /** Measures a command to the card. Any status word counts as an answer, and none is followed up. */
    public static Bench apdu(Bytes command) {
        return new Bench(new Action.Transmit(requireBytes(command), false), 0);
    }

    /** Measures a vendor command to the reader. */
    public static Bench escape(Bytes command) {
        return new Bench(new Action.Escape(requireBytes(command)), 0);
    }

    /** First sends the command this many times without counting it, so that the JVM has compiled the driver. */
    public Bench withWarmUp(long count) {
        if (count < 0) {
            throw new IllegalArgumentException("a warm-up has 0 or more commands, not " + count);
        }
        return new Bench(action, count);
    }

    /**
     * Sends the command {@code count} times. Errors are counted. The run ends early after ten in a row, or when the
     * card or the reader is lost.
     *
     * @throws ReaderException if it cannot begin, as when the command needs a card and there is none
     */
    public BenchReport run(Slot slot, long count) throws ReaderException {
        if (count < 1) {
            throw new IllegalArgumentException("the count must be at least 1, not " + count);
        }
        return run(slot, count, Deadline.FOREVER);
    }

    /** Like {@link #run(Slot, long)}, but goes on until {@code duration} has passed. */
    public BenchReport run(Slot slot, Duration duration) throws ReaderException {
        if (duration.isNegative() || duration.isZero()) {
            throw new IllegalArgumentException("the duration must be positive, not " + Text.seconds(duration));
        }
        return run(slot, Long.MAX_VALUE, duration);
    }

    private BenchReport run(Slot slot, long count, Duration duration) throws ReaderException {
        ScriptSession session = new ScriptSession(slot);
        action.prepare(session);
        if (warmUp > 0) {
            Optional<ReaderException> error =
                    measure(session, warmUp, Deadline.FOREVER).error();
            if (error.isPresent()) {
                throw error.get();
            }
        }
        return measure(session, count, duration);
    }

    private BenchReport measure(ScriptSession session, long count, Duration duration) {
        Histogram times = new Histogram();
        Map<String, Long> errors = new TreeMap<>();
        ReaderException end = null;
        int inARow = 0;
        long began = System.nanoTime();
        Deadline deadline = Deadline.after(duration);
        for (long sent = 0; sent < count && end == null && (sent == 0 || !deadline.hasPassed()); sent++) {
            long start = System.nanoTime();
            try {
                roundTrip(session);
                times.add(System.nanoTime() - start);
                inARow = 0;
            } catch (ReaderException e) {
                errors.merge(kind(e), 1L, Long::sum);
                end = ++inARow == MAX_ERRORS_IN_A_ROW || isFinal(e, session.slot()) ? e : null;
            }
        }
        return new BenchReport(times, errors, Duration.ofNanos(System.nanoTime() - began), end);
    }

    private void roundTrip(ScriptSession session) throws ReaderException {
        Slot slot = session.slot();
        if (action instanceof Action.Message status) {
            CcidReply reply = slot.send(status.message());
            if (reply.failed() && reply.error() != RawReply.MUTE) {
                throw new CommandFailedException("GetSlotStatus failed with " + reply.errorText(), reply.error());
            }
        } else if (action instanceof Action.Escape) {
            slot.escape(action.command());
        } else {
            session.card().transmitRaw(action.command());
        }
    }

    private static boolean isFinal(ReaderException e, Slot slot) {
        return !slot.reader().isOpen()
                || e instanceof CardRemovedException
                || e instanceof CardResetException
                || e instanceof NotSupportedException
                || e instanceof ReaderInterruptedException;
    }

    private static String kind(ReaderException e) {
        if (e instanceof CommandFailedException failed) {
            return "error " + Text.hex(failed.error(), 2);
        } else if (e instanceof ReaderTimeoutException) {
            return "timeout";
        } else if (e instanceof MalformedDataException) {
            return "malformed reply";
        } else if (e instanceof CardRemovedException || e instanceof CardResetException) {
            return "card lost";
        }
        return e instanceof ReaderGoneException ? "reader gone" : "other";
    }

    private static Bytes requireBytes(Bytes command) {
        if (command.isEmpty()) {
            throw new IllegalArgumentException("a command has at least one byte");
        }
        return command;
    }
}
