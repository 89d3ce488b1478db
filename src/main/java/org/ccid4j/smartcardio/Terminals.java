package org.ccid4j.smartcardio;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.smartcardio.CardException;
import javax.smartcardio.CardTerminal;
import javax.smartcardio.CardTerminals;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.smartcardio.OpenSlot.Contents;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One program's view of the terminals: it remembers what {@link #waitForChange} saw last. */
final class Terminals extends CardTerminals {
    /** Stands for a reader that cannot be used just now, such as one that another program has. */
    private static final Contents UNUSABLE = new Contents(null, 0, Duration.ofSeconds(1));

    private final Hub hub;
    private final Set<Terminal> warnedOf = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Snapshots snapshots;

    /** What the terminals held before and after the last change. */
    private record Snapshots(Map<Terminal, Contents> before, Map<Terminal, Contents> after) {}

    Terminals(Hub hub) {
        this.hub = hub;
    }

    @Override
    public List<CardTerminal> list(State state) throws CardException {
        Objects.requireNonNull(state, "state");
        Snapshots last = snapshots;
        try {
            return Uninterrupted.call(() -> switch (state) {
                case ALL -> List.copyOf(hub.scan());
                case CARD_PRESENT -> holding(true);
                case CARD_ABSENT -> holding(false);
                case CARD_INSERTION -> last == null ? holding(true) : onlyIn(last.after(), last.before());
                case CARD_REMOVAL -> last == null ? holding(false) : onlyIn(last.before(), last.after());
            });
        } catch (ReaderException e) {
            throw ScardError.ofListing(e).exception("list()", e);
        }
    }

    @Override
    public boolean waitForChange(long timeout) throws CardException {
        try (Wait wait = new Wait(hub.news(), timeout)) {
            hub.watch();
            if (hub.watched().isEmpty() && hub.scan().isEmpty()) {
                throw new IllegalStateException("No terminals available");
            }
            Map<Terminal, Contents> now = lookAt(hub.watched());
            Snapshots last = snapshots;
            Map<Terminal, Contents> before = last == null ? now : last.after();
            if (last == null) {
                snapshots = new Snapshots(now, now);
            }
            while (!differ(before, now)) {
                if (!wait.sleep(soonestLook(now))) {
                    return false;
                }
                now = lookAt(hub.watched());
            }
            snapshots = new Snapshots(before, now);
            return true;
        } catch (ReaderException e) {
            throw ScardError.ofListing(e).exception("waitForChange()", e);
        }
    }

    private List<CardTerminal> holding(boolean card) throws ReaderException {
        List<CardTerminal> matches = new ArrayList<>();
        lookAt(hub.scan()).forEach((terminal, contents) -> {
            if (!contents.equals(UNUSABLE) && contents.hasCard() == card) {
                matches.add(terminal);
            }
        });
        return List.copyOf(matches);
    }

    /** The terminals, of those still plugged in, with a card in {@code one} that is not in {@code other}. */
    private List<CardTerminal> onlyIn(Map<Terminal, Contents> one, Map<Terminal, Contents> other) {
        List<CardTerminal> matches = new ArrayList<>();
        for (Terminal terminal : hub.listed()) {
            if (one.getOrDefault(terminal, UNUSABLE).hasOtherCardThan(other.getOrDefault(terminal, UNUSABLE))) {
                matches.add(terminal);
            }
        }
        return List.copyOf(matches);
    }

    /** A reader that cannot be used does not hide the others. Only if none can be is that an error. */
    private Map<Terminal, Contents> lookAt(List<Terminal> terminals) throws ReaderException {
        Map<Terminal, Contents> seen = new LinkedHashMap<>();
        Map<Terminal, ReaderException> failures = new LinkedHashMap<>();
        for (Terminal terminal : terminals) {
            try {
                seen.put(terminal, terminal.look());
                warnedOf.remove(terminal);
            } catch (ReaderInterruptedException e) {
                throw e;
            } catch (NoReaderException unplugged) {
                warnedOf.remove(terminal);
            } catch (ReaderException e) {
                seen.put(terminal, UNUSABLE);
                failures.put(terminal, e);
            }
        }
        if (!failures.isEmpty() && failures.size() == seen.size()) {
            throw failures.values().iterator().next();
        }
        failures.forEach(this::warnOnce);
        return seen;
    }

    private void warnOnce(Terminal terminal, ReaderException cause) {
        if (warnedOf.add(terminal)) {
            LoggerFactory.getLogger(CcidProvider.class).warn("Leaving out {}: {}", terminal, cause.getMessage());
        }
    }

    private static boolean differ(Map<Terminal, Contents> before, Map<Terminal, Contents> now) {
        for (Map.Entry<Terminal, Contents> entry : now.entrySet()) {
            Contents earlier = before.get(entry.getKey());
            if (earlier == null || entry.getValue().differsFrom(earlier)) {
                return true;
            }
        }
        return before.size() != now.size();
    }

    private Duration soonestLook(Map<Terminal, Contents> seen) {
        Duration soonest = Deadline.FOREVER;
        for (Terminal terminal : hub.listed()) {
            Contents contents = seen.getOrDefault(terminal, UNUSABLE);
            if (contents.lookAgainAfter().compareTo(soonest) < 0) {
                soonest = contents.lookAgainAfter();
            }
        }
        return soonest;
    }
}
