package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.SlotInfo;
import org.ccid4j.reader.internal.Internals;
import org.ccid4j.usb.UsbConnection;

/**
 * Checks a reader against CCID 1.1 and, for the ACR122U, ACR1222L and ACR1552U, against its manual. It powers cards on
 * and off and sends them commands that select or read; it writes to no card and no saved setting. Values are immutable.
 */
public final class Conformance {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration MAX_TIMEOUT = Duration.ofHours(1);

    private final List<Check> checks;
    private final Duration timeout;
    private final Optional<Movement> movement;

    /** How to have a person move a card. */
    record Movement(Duration limit, Consumer<SlotInfo> ask) {}

    private Conformance(List<Check> checks, Duration timeout, Optional<Movement> movement) {
        this.checks = checks;
        this.timeout = timeout;
        this.movement = movement;
    }

    /** Every check, with 5 s for an answer. */
    public static Conformance all() {
        List<Check> checks = Stream.of(
                        DescriptorChecks.all(),
                        PowerChecks.all(),
                        TransferChecks.all(),
                        ParameterChecks.all(),
                        ErrorChecks.all(),
                        ControlChecks.all(),
                        AcsChecks.all(),
                        NotificationChecks.all(),
                        FrameChecks.all())
                .flatMap(List::stream)
                .sorted(Comparator.comparing(Check::scope))
                .toList();
        return new Conformance(checks, DEFAULT_TIMEOUT, Optional.empty());
    }

    public List<Check> checks() {
        return checks;
    }

    /**
     * Keeps the checks with these names, or of these families, such as {@code error}.
     *
     * @throws IllegalArgumentException if a name fits no check
     */
    public Conformance only(Collection<String> names) {
        return select(names, true);
    }

    /** The opposite of {@link #only}. */
    public Conformance without(Collection<String> names) {
        return select(names, false);
    }

    /** Sets the longest wait for an answer. After 24 times that, an interface gets no further check. */
    public Conformance withTimeout(Duration answer) {
        return new Conformance(checks, requireSensible(answer), movement);
    }

    /**
     * Turns on {@code notify.movement}, which needs a person.
     *
     * @param limit how long to wait for them at each slot that is no SAM
     * @param ask tells them to insert or remove a card now
     */
    public Conformance withCardMovement(Duration limit, Consumer<SlotInfo> ask) {
        return new Conformance(checks, timeout, Optional.of(new Movement(requireSensible(limit), ask)));
    }

    /**
     * Takes the reader, checks all its slots, and gives it back with its cards powered off. It must not be open.
     *
     * @throws ReaderException only if the reader cannot be taken; what happens later is in the report
     */
    public Report run(ReaderInfo reader) throws ReaderException {
        return run(reader, reader.slots());
    }

    /** Like {@link #run(ReaderInfo)}, for some of {@link ReaderInfo#slots()} and their interfaces. */
    public Report run(ReaderInfo reader, List<SlotInfo> slots) throws ReaderException {
        Map<Integer, List<SlotInfo>> interfaces = slots.stream()
                .collect(
                        Collectors.groupingBy(slot -> slot.usbInterface().number(), TreeMap::new, Collectors.toList()));
        if (slots.stream().noneMatch(slot -> checks.stream().anyMatch(check -> check.appliesTo(reader, slot)))) {
            throw new IllegalArgumentException("none of the chosen checks applies to the chosen slots of " + reader);
        }
        List<Result> results = new ArrayList<>();
        ReaderException error = null;
        try (UsbConnection connection = Internals.deviceOf(reader).open()) {
            for (int number : interfaces.keySet()) {
                connection.claim(number);
            }
            for (List<SlotInfo> members : interfaces.values()) {
                InterfaceRun run = new InterfaceRun(reader, connection, members, new Patience(timeout), movement);
                results.addAll(run.run(checks, error));
                error = run.error().orElse(null);
            }
        }
        return new Report(Report.Source.CONFORMANCE, reader, results, error);
    }

    private Conformance select(Collection<String> names, boolean keep) {
        for (String name : names) {
            if (all().checks.stream().noneMatch(check -> fits(check, name))) {
                throw new IllegalArgumentException("there is no check or family of checks named '"
                        + Text.printable(name) + "'; ccid conform --list shows them");
            }
        }
        List<Check> kept = checks.stream()
                .filter(check -> names.stream().anyMatch(name -> fits(check, name)) == keep)
                .toList();
        return new Conformance(kept, timeout, movement);
    }

    private static boolean fits(Check check, String name) {
        return check.name().equals(name) || check.name().startsWith(name + ".");
    }

    private static Duration requireSensible(Duration time) {
        if (time.isNegative() || time.isZero() || time.compareTo(MAX_TIMEOUT) > 0) {
            throw new IllegalArgumentException("a wait is above 0 and at most an hour, not " + Text.seconds(time));
        }
        return time;
    }
}
