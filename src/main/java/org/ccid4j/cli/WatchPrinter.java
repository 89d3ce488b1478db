package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.NoReaderException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderBusyException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.ReaderListener;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;

/** Prints the events of {@code watch}, and decides when it ends. */
final class WatchPrinter implements ReaderListener {
    /** Even with --timeout 0, a card that is there already gets the time to be seen. */
    private static final Duration SHORTEST_WAIT = Duration.ofSeconds(1);

    private final Context context;
    private final boolean withNdef;
    private final Map<Card, Optional<Bytes>> uids = new HashMap<>();
    private long arrivalsLeft;
    private int attached;
    private @Nullable Exception failure;

    WatchPrinter(Context context, long arrivals, boolean withNdef) {
        this.withNdef = withNdef;
        this.context = context;
        this.arrivalsLeft = arrivals;
    }

    /** Returns after the last arrival, and fails if {@code patience} passes with none. */
    synchronized void awaitEnd(Duration patience) throws IOException, InterruptedException {
        Duration wait = Collections.max(List.of(patience, SHORTEST_WAIT));
        while (arrivalsLeft > 0) {
            long before = arrivalsLeft;
            Deadline deadline = Deadline.after(wait);
            while (arrivalsLeft == before && !deadline.hasPassed()) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline.remainingNanos());
            }
            if (arrivalsLeft == before) {
                arrivalsLeft = 0;
                failure = failure != null
                        ? failure
                        : attached > 0
                                ? new NoCardException("No card came within " + deadline)
                                : new NoReaderException("No reader came within " + deadline);
                throw failure instanceof ReaderException typed
                        ? typed
                        : new ReaderException(Errors.describe(failure), failure);
            }
        }
        if (failure != null) {
            context.exitWith(ExitCode.of(failure));
        }
    }

    @Override
    public synchronized void readerAttached(Reader reader) {
        attached++;
        failure = null;
        print("reader attached", reader.info(), reader.info().name(), new JsonObject());
    }

    @Override
    public synchronized void readerDetached(ReaderInfo reader) {
        attached--;
        print("reader detached", reader, reader.name(), new JsonObject());
    }

    @Override
    public void cardArrived(Card card) {
        if (!isSelected(card.slot())) {
            return;
        }
        Optional<Bytes> uid = uidOf(card);
        Optional<String> name = card.atr().cardName();
        Optional<WatchedNdef> ndef = uid.filter(contactless -> withNdef).map(contactless -> WatchedNdef.of(card));
        JsonObject details = describe(card, uid).with("card", name);
        ndef.ifPresent(content -> details.with("ndef", content.json()));
        synchronized (this) {
            uids.put(card, uid);
            print(
                    "card arrived",
                    card.slot().reader().info(),
                    identify(card, uid) + name.map(text -> "  " + text).orElse(""),
                    details);
            if (ndef.isPresent() && arrivalsLeft > 0) {
                ndef.get().lines().forEach(line -> context.output().line("  " + line));
            }
            arrivalsLeft--;
            notifyAll();
        }
    }

    @Override
    public synchronized void cardRemoved(Card card) {
        Optional<Bytes> uid = uids.remove(card);
        if (uid != null) {
            print("card removed", card.slot().reader().info(), identify(card, uid), describe(card, uid));
        }
    }

    /** Watching goes on after most failures, but not if a reader is refused and there is no other. */
    @Override
    public synchronized void failed(Exception cause) {
        if (arrivalsLeft <= 0) {
            return;
        }
        context.terminal().err().println("ccid: " + Errors.describe(cause));
        boolean refused = cause instanceof ReaderPermissionException || cause instanceof ReaderBusyException;
        if (cause instanceof IllegalArgumentException || (refused && attached == 0 && isOnlyReader())) {
            failure = cause;
            stop();
        }
    }

    private boolean isOnlyReader() {
        try {
            return context.readers().list(context.options().reader).size() == 1;
        } catch (IOException e) {
            return true;
        }
    }

    private boolean isSelected(Slot slot) {
        String selector = context.options().slot;
        return selector == null || slot.reader().slot(selector).equals(slot);
    }

    /** A tap too short to be read is still reported. */
    private Optional<Bytes> uidOf(Card card) {
        try {
            return Optional.of(card.uid());
        } catch (NotSupportedException contactCard) {
            return Optional.empty();
        } catch (ReaderException e) {
            failed(e);
            return Optional.empty();
        }
    }

    private static String identify(Card card, Optional<Bytes> uid) {
        return card.slot().info().label() + "  " + uid.map(Bytes::toString).orElse("ATR " + card.atr());
    }

    private static JsonObject describe(Card card, Optional<Bytes> uid) {
        return JsonObject.of("slot", card.slot().info().label())
                .with("uid", uid)
                .with("atr", card.atr());
    }

    private void print(String event, ReaderInfo reader, String text, JsonObject details) {
        if (arrivalsLeft <= 0) {
            return;
        }
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        JsonObject json = JsonObject.of("time", now)
                .with("event", event.replace(' ', '-'))
                .with("portPath", reader.portPath())
                .with("reader", reader.name());
        details.members().forEach(json::with);
        context.output().result(event + "  " + reader.portPath() + "  " + text, json);
        // The other end of a pipe has gone, as in "ccid watch | head -1".
        if (context.terminal().out().checkError()) {
            stop();
        }
    }

    private synchronized void stop() {
        arrivalsLeft = 0;
        notifyAll();
    }
}
