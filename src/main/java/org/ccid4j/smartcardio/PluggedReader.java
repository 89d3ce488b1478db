package org.ccid4j.smartcardio;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderPermissionException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Threads;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;

/** A reader from plugging in to unplugging. It is opened on first use, and again if its connection was cut. */
final class PluggedReader {
    /** The kernel shows a device a moment before udev has applied its rules. */
    private static final Duration UDEV_DELAY = Duration.ofSeconds(3);

    private static final Duration UDEV_RETRY_INTERVAL = Duration.ofMillis(100);

    private final ReaderInfo info;
    private final ReaderNames names;
    private final News news;
    private final Duration contactlessSilence;
    private final Deadline settled;
    private final Map<Integer, OpenSlot> slots = new HashMap<>();
    private volatile @Nullable Reader reader;
    private volatile boolean dropped;

    PluggedReader(ReaderInfo info, ReaderNames names, News news, Duration contactlessSilence, boolean justPluggedIn) {
        this.info = info;
        this.names = names;
        this.news = news;
        this.contactlessSilence = contactlessSilence;
        this.settled = Deadline.after(justPluggedIn ? UDEV_DELAY : Duration.ZERO);
    }

    ReaderInfo info() {
        return info;
    }

    ReaderNames names() {
        return names;
    }

    boolean isOpen() {
        Reader current = reader;
        return current != null && current.isOpen();
    }

    synchronized OpenSlot slot(int index) throws ReaderException {
        if (!isOpen()) {
            close();
            Reader opened = open();
            reader = opened;
            for (Slot slot : opened.slots()) {
                slots.put(slot.info().index(), new OpenSlot(slot, news, contactlessSilence));
            }
            if (dropped) {
                close();
            }
        }
        return Objects.requireNonNull(slots.get(index));
    }

    /** It is no longer listed. This does not wait for an opening that is under way. */
    void drop() {
        dropped = true;
        close();
    }

    private void close() {
        Reader current = reader;
        if (current != null) {
            current.close();
        }
    }

    private Reader open() throws ReaderException {
        while (true) {
            try {
                return info.open();
            } catch (ReaderPermissionException e) {
                if (settled.hasPassed() || dropped) {
                    throw e;
                }
            }
            try {
                news.await(news.count(), settled.atMost(UDEV_RETRY_INTERVAL));
            } catch (InterruptedException e) {
                throw Threads.interrupted("opening " + info);
            }
        }
    }
}
