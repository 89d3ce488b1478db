package org.ccid4j.reader;

import java.time.Duration;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.jspecify.annotations.Nullable;

/** Opens one reader for a listener, watches its cards until it is unplugged, and closes it. */
final class ReaderKeeper extends Worker {
    private static final Duration RETRY_INTERVAL = Duration.ofSeconds(1);

    /** The kernel shows a device a moment before udev has applied its rules. */
    private static final Duration UDEV_DELAY = Duration.ofSeconds(3);

    private static final Duration UDEV_RETRY_INTERVAL = Duration.ofMillis(200);

    private final ReaderInfo info;
    private final GuardedListener listener;
    private final Deadline settled;
    private final Runnable onEnd;
    private volatile @Nullable Reader reader;
    private volatile boolean unlisted;
    private volatile boolean ended;

    ReaderKeeper(ReaderInfo info, GuardedListener listener, boolean justPluggedIn, Runnable onEnd) {
        super("reader at " + info.portPath());
        this.info = info;
        this.listener = listener;
        this.settled = Deadline.after(justPluggedIn ? UDEV_DELAY : Duration.ZERO);
        this.onEnd = onEnd;
    }

    boolean hasEnded() {
        return ended;
    }

    /** The reader is no longer listed, so there is no point in trying to open it. */
    void giveUp() {
        unlisted = true;
        wake();
    }

    @Override
    void run() {
        try {
            Reader opened = open();
            if (opened != null) {
                watch(opened);
                // A reader that was closed or cut off may still be listed; do not spin on it.
                if (!unlisted) {
                    onEnd.run();
                    pause(RETRY_INTERVAL);
                }
            }
        } finally {
            ended = true;
            onEnd.run();
        }
    }

    @Override
    void onClose() {
        Reader opened = reader;
        if (opened != null) {
            opened.close();
        }
    }

    private void watch(Reader opened) {
        try (opened) {
            reader = opened;
            if (!isClosed()) {
                listener.deliver(target -> target.readerAttached(opened));
                new CardWatcher(opened, listener).run();
            }
        }
    }

    private @Nullable Reader open() {
        Class<?> reported = null;
        while (!isClosed() && !unlisted) {
            Duration wait = RETRY_INTERVAL;
            try {
                return info.open();
            } catch (ReaderException e) {
                boolean expected = e instanceof ReaderGoneException || e instanceof ReaderClosedException;
                if (!settled.hasPassed() && (expected || e instanceof ReaderPermissionException)) {
                    wait = UDEV_RETRY_INTERVAL;
                } else {
                    if (e.getClass() != reported && !(e instanceof ReaderClosedException)) {
                        listener.failed(e);
                    }
                    reported = e.getClass();
                    if (e instanceof ReaderPermissionException || e instanceof NotSupportedException) {
                        wait = Deadline.FOREVER;
                    }
                }
            }
            pause(wait);
        }
        return null;
    }
}
