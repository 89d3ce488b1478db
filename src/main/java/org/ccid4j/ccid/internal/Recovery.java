package org.ccid4j.ccid.internal;

import java.time.Duration;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Brings a pipe back into step, at opening and after a command went wrong. It climbs a ladder of remedies, and after
 * each asks GetSlotStatus until the reader answers or that rung's time is up.
 *
 * <p>A climb that the caller's deadline cuts short goes on with the next call, so that a program with short timeouts
 * still gets as far as the port reset.
 */
final class Recovery {
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static final Duration PATIENCE_AT_START = Duration.ofSeconds(2);
    private static final int SLOW_READER_FACTOR = 3;
    private static final Duration FIRST_QUIET = Duration.ofMillis(2);
    private static final Duration LATER_QUIET = Duration.ofMillis(50);
    private static final int MAX_PROBES = 128;

    private enum Rung {
        DRAIN,
        ABORT,
        CLEAR_HALT,
        RESET
    }

    /** Resets the port, which concerns every interface. */
    interface PortReset {
        void run() throws ReaderException;
    }

    private final BulkPipe pipe;
    private final DeviceLayout device;
    private final PortReset portReset;

    private @Nullable Rung rung = Rung.DRAIN;
    private @Nullable Deadline rungEnd;
    private boolean starting = true;
    private int slot;

    Recovery(BulkPipe pipe, DeviceLayout device, PortReset portReset) {
        this.pipe = pipe;
        this.device = device;
        this.portReset = portReset;
    }

    boolean isNeeded() {
        return rung != null;
    }

    /** Notes that a reply for {@code slot} may be outstanding, or an endpoint halted. */
    void schedule(int slot, boolean stalled) {
        this.slot = slot;
        moveTo(stalled ? Rung.CLEAR_HALT : Rung.DRAIN);
    }

    /** Climbs until the reader answers. No rung takes longer than {@code rungLimit}. */
    void run(Deadline deadline, Duration rungLimit) throws ReaderException {
        for (Rung current = rung; current != null; current = rung) {
            Duration patience = patience(current, rungLimit);
            boolean hopeless = false;
            try {
                if (rungEnd == null) {
                    rungEnd = Deadline.after(patience);
                    apply(current, deadline.atMost(patience));
                }
                if (probe(deadline.atMost(patience))) {
                    starting = false;
                    moveTo(null);
                    return;
                }
                hopeless = !deadline.hasPassed();
            } catch (ReaderGoneException | ReaderClosedException | ReaderInterruptedException e) {
                throw e;
            } catch (ReaderException e) {
                LoggerFactory.getLogger(Recovery.class)
                        .debug("{}: {} did not help: {}", device, current, e.getMessage());
                hopeless = !(e instanceof ReaderTimeoutException && deadline.hasPassed());
            }
            if (hopeless || rungEnd == null || rungEnd.hasPassed()) {
                climbFrom(current);
            }
            if (deadline.hasPassed()) {
                throw new ReaderTimeoutException(device + " has not recovered from an earlier fault within " + deadline
                        + ", so nothing was sent. Try again.");
            }
        }
    }

    private void apply(Rung current, Deadline deadline) throws ReaderException {
        switch (current) {
            case DRAIN -> {
                // Every probe drains first.
            }
            case ABORT -> pipe.abort(slot, deadline);
            case CLEAR_HALT -> pipe.clearHalts();
            case RESET -> portReset.run();
        }
    }

    private boolean probe(Deadline deadline) throws ReaderException {
        for (int attempt = 0; attempt < MAX_PROBES && !deadline.hasPassed(); attempt++) {
            pipe.drain(attempt == 0 ? FIRST_QUIET : LATER_QUIET, deadline);
            try {
                CcidReply reply = pipe.exchange(slot, CcidCommand.getSlotStatus(), deadline);
                if (!reply.failed() || reply.error() != SlotError.BUSY) {
                    return true;
                }
            } catch (MalformedDataException leftover) {
                LoggerFactory.getLogger(Recovery.class).debug("{} sent the rest of an earlier reply", device);
            }
        }
        return false;
    }

    private void climbFrom(Rung current) throws ReaderTimeoutException {
        moveTo(
                switch (current) {
                    case DRAIN -> device.profile().has(Quirk.CANNOT_ABORT) ? Rung.CLEAR_HALT : Rung.ABORT;
                    case ABORT -> Rung.CLEAR_HALT;
                    case CLEAR_HALT -> Rung.RESET;
                    case RESET -> Rung.DRAIN;
                });
        if (current == Rung.RESET) {
            throw new ReaderTimeoutException(
                    device + " gives no usable answer, and resetting its USB port did not help."
                            + " Unplug it and plug it in again.");
        }
    }

    private void moveTo(@Nullable Rung next) {
        rung = next;
        rungEnd = null;
    }

    private Duration patience(Rung current, Duration limit) {
        boolean booting = current == Rung.RESET || (starting && current == Rung.DRAIN);
        Duration patience = booting ? PATIENCE_AT_START : PATIENCE;
        if (booting && device.profile().has(Quirk.SLOW_START)) {
            patience = patience.multipliedBy(SLOW_READER_FACTOR);
        }
        return patience.compareTo(limit) < 0 ? patience : limit;
    }
}
