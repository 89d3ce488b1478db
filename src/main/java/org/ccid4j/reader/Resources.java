package org.ccid4j.reader;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.Subscription;

/** What must be closed with its owner. Safe for use by several threads. */
final class Resources {
    private final Map<Object, Subscription> open = new LinkedHashMap<>();
    private boolean closed;

    /** Adds {@code resource}, and returns a handle that closes and forgets it. */
    Subscription add(Subscription resource, String owner) throws ReaderClosedException {
        add(resource, resource, owner);
        return () -> {
            forget(resource);
            resource.close();
        };
    }

    /** Adds {@code closer} under {@code key}, or runs it and fails if the owner is closed already. */
    void add(Object key, Subscription closer, String owner) throws ReaderClosedException {
        synchronized (this) {
            if (!closed) {
                open.put(key, closer);
                return;
            }
        }
        closer.close();
        checkOpen(owner);
    }

    synchronized void forget(Object key) {
        open.remove(key);
    }

    synchronized void checkOpen(String owner) throws ReaderClosedException {
        if (closed) {
            throw new ReaderClosedException(owner + " cannot be used after close()");
        }
    }

    /** Closes all, oldest first. Returns false if that had been done before. */
    boolean close() {
        List<Subscription> closers;
        synchronized (this) {
            if (closed) {
                return false;
            }
            closed = true;
            closers = new ArrayList<>(open.values());
            open.clear();
        }
        for (Subscription closer : closers) {
            closer.close();
        }
        return true;
    }
}
