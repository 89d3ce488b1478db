package org.ccid4j.reader;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Lists the readers now and then, and whenever the back end hints at a change. */
final class ListWatcher extends Worker {
    private static final Duration INTERVAL_WITH_NO_READER = Duration.ofSeconds(1);

    /** Waiting for a tap may wake the process at most once a second, and a look can block on its way. */
    private static final Duration INTERVAL = Duration.ofSeconds(2);

    /** Takes the result of each look. */
    interface Observer {
        void listed(List<ReaderInfo> readers);

        void failed(ReaderException cause);
    }

    private final Readers readers;
    private final Observer observer;

    ListWatcher(Readers readers, Observer observer) {
        super("reader list");
        this.readers = readers;
        this.observer = observer;
    }

    /** Passes on each list that differs from the one before. A back end that fails has no readers. */
    static Observer onChange(Consumer<List<ReaderInfo>> listener) {
        return new Observer() {
            private @Nullable List<ReaderInfo> last;

            @Override
            public void listed(List<ReaderInfo> now) {
                if (!now.equals(last)) {
                    last = now;
                    try {
                        listener.accept(now);
                    } catch (RuntimeException e) {
                        LoggerFactory.getLogger(Readers.class).warn("A listener threw", e);
                    }
                }
            }

            @Override
            public void failed(ReaderException cause) {
                LoggerFactory.getLogger(Readers.class).warn("Cannot list the readers: {}", cause.getMessage());
                listed(List.of());
            }
        };
    }

    @Override
    void run() {
        Subscription hints = readers.bus().onChange(this::wake);
        try {
            boolean failing = false;
            while (!isClosed()) {
                List<ReaderInfo> found = List.of();
                try {
                    found = readers.list();
                    observer.listed(found);
                    failing = false;
                } catch (ReaderClosedException e) {
                    return;
                } catch (ReaderException e) {
                    if (!failing) {
                        observer.failed(e);
                    }
                    failing = true;
                }
                pause(found.isEmpty() ? INTERVAL_WITH_NO_READER : INTERVAL);
            }
        } finally {
            hints.close();
        }
    }
}
