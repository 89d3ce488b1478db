package org.ccid4j.sim;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The latest entries of a log, and a count of all. */
final class Journal<T> {
    private static final int CAPACITY = 1024;

    private final Deque<T> entries = new ArrayDeque<>();
    private long count;

    void add(T entry) {
        if (entries.size() == CAPACITY) {
            entries.remove();
        }
        entries.add(entry);
        count++;
    }

    List<T> latest() {
        return List.copyOf(entries);
    }

    long count() {
        return count;
    }

    void clear() {
        entries.clear();
        count = 0;
    }
}
