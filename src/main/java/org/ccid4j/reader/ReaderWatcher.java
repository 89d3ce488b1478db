package org.ccid4j.reader;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;

/** Keeps one {@link ReaderKeeper} for each attached reader that fits a selector. */
final class ReaderWatcher implements Subscription, ListWatcher.Observer {
    private final String selector;
    private final GuardedListener listener;
    private final ListWatcher list;
    private final Map<ReaderInfo, ReaderKeeper> keepers = new HashMap<>();
    private boolean firstLook = true;
    private boolean closed;

    ReaderWatcher(Readers readers, String selector, GuardedListener listener) {
        this.selector = selector;
        this.listener = listener;
        this.list = new ListWatcher(readers, this);
    }

    void start() {
        list.start();
    }

    @Override
    public synchronized void listed(List<ReaderInfo> readers) {
        List<ReaderInfo> wanted = closed ? List.of() : Selector.matches(readers, selector);
        keepers.values().removeIf(ReaderKeeper::hasEnded);
        for (Map.Entry<ReaderInfo, ReaderKeeper> entry : keepers.entrySet()) {
            if (!readers.contains(entry.getKey())) {
                entry.getValue().giveUp();
            }
        }
        for (ReaderInfo reader : wanted) {
            // Waiting for the old keeper of this port puts "detached" before "attached" in a quick replug.
            if (keepers.keySet().stream().noneMatch(kept -> kept.portPath().equals(reader.portPath()))) {
                ReaderKeeper keeper = new ReaderKeeper(reader, listener, !firstLook, list::wake);
                keepers.put(reader, keeper);
                keeper.start();
            }
        }
        firstLook = false;
    }

    @Override
    public void failed(ReaderException cause) {
        listener.failed(cause);
    }

    @Override
    public void close() {
        List<ReaderKeeper> running;
        synchronized (this) {
            closed = true;
            running = new ArrayList<>(keepers.values());
            keepers.clear();
        }
        list.close();
        running.forEach(ReaderKeeper::close);
    }
}
