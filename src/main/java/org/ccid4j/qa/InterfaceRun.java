package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.jspecify.annotations.Nullable;

/** Runs the checks of one interface and its slots, and between them brings the reader back to a known state. */
final class InterfaceRun {
    private static final int MAX_RECOVERIES = 8;

    private final ReaderInfo reader;
    private final UsbConnection connection;
    private final List<SlotInfo> slots;
    private final Patience patience;
    private final Optional<Conformance.Movement> movement;
    private final Overheard overheard = new Overheard();
    private final Optional<UsbEndpoint> interrupt;
    private final @Nullable Wire wire;
    private final Deadline deadline;
    private boolean started;
    private boolean dead;
    private int recoveries;
    private @Nullable ReaderException error;

    InterfaceRun(
            ReaderInfo reader,
            UsbConnection connection,
            List<SlotInfo> slots,
            Patience patience,
            Optional<Conformance.Movement> movement) {
        this.reader = reader;
        this.connection = connection;
        this.slots = slots;
        this.patience = patience;
        this.movement = movement;
        Duration forPeople =
                movement.map(each -> each.limit().multipliedBy(slots.size())).orElse(Duration.ZERO);
        this.deadline = Deadline.after(patience.run().plus(forPeople));
        this.interrupt = endpoint(UsbEndpoint.Type.INTERRUPT, true);
        Optional<UsbEndpoint> in = endpoint(UsbEndpoint.Type.BULK, true);
        Optional<UsbEndpoint> out = endpoint(UsbEndpoint.Type.BULK, false);
        boolean bulk = slots.get(0).usbInterface().protocol() == 0 && in.isPresent() && out.isPresent();
        this.wire = bulk ? new Wire(connection, slots.get(0), in.get(), out.get(), patience) : null;
    }

    /** {@code earlier} is what cut the run short on another interface. */
    List<Result> run(List<Check> checks, @Nullable ReaderException earlier) {
        error = earlier;
        List<Result> results = new ArrayList<>();
        for (Check.Scope scope : Check.Scope.values()) {
            for (SlotInfo slot : scope == Check.Scope.SLOT ? slots : slots.subList(0, 1)) {
                checks.stream()
                        .filter(check -> check.scope() == scope && check.appliesTo(reader, slot))
                        .forEach(check -> results.add(run(check, slot)));
            }
        }
        if (dead && error == null && results.stream().noneMatch(result -> result.verdict() == Verdict.FAIL)) {
            error = new ReaderTimeoutException(reader + " does not answer. Unplug it and plug it in again.");
        }
        return results;
    }

    Optional<ReaderException> error() {
        return Optional.ofNullable(error);
    }

    ReaderInfo reader() {
        return reader;
    }

    List<SlotInfo> slots() {
        return slots;
    }

    Patience patience() {
        return patience;
    }

    Optional<Conformance.Movement> movement() {
        return movement;
    }

    /** Whether the reader has stopped answering for good. */
    boolean isDead() {
        return dead;
    }

    Overheard overheard() throws Finding {
        Finding.skipIf(interrupt.isEmpty(), "the interface has no interrupt endpoint");
        return overheard;
    }

    /** The wire, for what it has logged. */
    Wire wire() throws Finding {
        if (wire == null) {
            throw Finding.skip("the interface has no pair of bulk endpoints to talk to");
        }
        return wire;
    }

    /** The wire, if more may be sent on it. */
    Wire liveWire() throws Finding, ReaderException {
        Wire live = wire();
        Finding.skipIf(dead, "the reader has stopped answering");
        if (deadline.hasPassed() || recoveries > MAX_RECOVERIES) {
            String cause = deadline.hasPassed() ? "took over " + deadline : "kept losing commands";
            error = new ReaderTimeoutException("The checks were cut short, since " + reader + " " + cause);
            throw Finding.skip("the run was cut short");
        }
        if (!started) {
            start(live);
            return liveWire();
        }
        return live;
    }

    private Result run(Check check, SlotInfo slot) {
        boolean ofSlot = check.scope() == Check.Scope.SLOT;
        String group = ofSlot
                ? "slot " + slot.label()
                : "interface " + slot.usbInterface().number();
        Result.Subject subject = new Result.Subject(group, check.name(), check.rule());
        boolean needsNoReader = check.scope() == Check.Scope.DESCRIPTOR || check.scope() == Check.Scope.TRAFFIC;
        if (error != null && !needsNoReader) {
            return subject.skipped("the run was cut short");
        }
        Probe probe = new Probe(this, slot);
        long start = System.nanoTime();
        Finding finding = judge(check, probe);
        Duration time = Duration.ofNanos(System.nanoTime() - start);
        List<Frame> frames = probe.frames();
        if (finding == null || finding.verdict() != Verdict.FAIL) {
            probe.excuseSilence();
        }
        if (tidyUp(probe, finding) && finding != null) {
            return subject.skipped("the card came or went during the check");
        }
        if (finding == null) {
            return new Result(subject, Verdict.PASS, "", List.of(), 1, time);
        }
        boolean skipped = finding.verdict() == Verdict.SKIPPED;
        return new Result(subject, finding.verdict(), finding.detail(), skipped ? List.of() : frames, 1, time);
    }

    private @Nullable Finding judge(Check check, Probe probe) {
        try {
            check.body().run(probe);
            return null;
        } catch (Finding finding) {
            return finding;
        } catch (ReaderException e) {
            note(e);
            return e instanceof ReaderInterruptedException
                    ? Finding.skip("the run was cut short")
                    : Finding.failure(String.valueOf(e.getMessage()));
        }
    }

    /** Leaves the reader in step and the card off. Returns whether a failure is explained by a card that moved. */
    private boolean tidyUp(Probe probe, @Nullable Finding finding) {
        if (wire == null || !started || dead) {
            return false;
        }
        try {
            resynchronise(wire, probe.slot());
            if (probe.mayHavePowered() && !dead) {
                powerOff(wire, probe.slot());
            }
            boolean moved = finding != null && finding.verdict() == Verdict.FAIL && !dead && hasMoved(probe);
            resynchronise(wire, probe.slot());
            return moved;
        } catch (ReaderException e) {
            note(e);
            return false;
        }
    }

    /** A notification must confirm it where there can be one, so that wrong status bits do not excuse themselves. */
    private boolean hasMoved(Probe probe) throws ReaderException {
        return probe.presenceHasChanged()
                && (interrupt.isEmpty()
                        || !overheard
                                .awaitSince(probe.notificationMark(), patience.grace())
                                .isEmpty());
    }

    long notificationCount() {
        return overheard.count();
    }

    private void start(Wire live) throws ReaderException {
        started = true;
        listen();
        // The first answer of some readers takes seconds.
        dead = !live.recover(0, patience.card(), this::listen);
        for (SlotInfo slot : slots) {
            if (!dead && !deadline.hasPassed()) {
                powerOff(live, slot);
            }
        }
    }

    private void powerOff(Wire live, SlotInfo slot) throws ReaderException {
        live.exchange(live.number(CcidCommand.powerOff(), slot.slotInInterface()), patience.card(), false);
        resynchronise(live, slot);
    }

    private void resynchronise(Wire live, SlotInfo slot) throws ReaderException {
        if (!live.isInStep() && !dead) {
            recoveries++;
            dead = !live.recover(slot.slotInInterface(), patience.brief(), this::listen);
        }
    }

    private void listen() {
        try {
            if (interrupt.isPresent()) {
                connection.listen(interrupt.get(), overheard);
            }
        } catch (ReaderException e) {
            overheard.onFailure(e);
        }
    }

    private void note(ReaderException trouble) {
        try {
            Wire.rethrowIfFinal(trouble);
            Objects.requireNonNull(wire).distrust();
        } catch (ReaderException end) {
            error = error == null ? end : error;
            dead = true;
        }
    }

    private Optional<UsbEndpoint> endpoint(UsbEndpoint.Type type, boolean in) {
        return slots.get(0).usbInterface().endpoints().stream()
                .filter(each -> each.type() == type && each.isIn() == in && each.packetSize() > 0)
                .findFirst();
    }
}
