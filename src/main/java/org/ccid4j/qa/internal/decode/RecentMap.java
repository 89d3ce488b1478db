package org.ccid4j.qa.internal.decode;

import java.util.LinkedHashMap;
import java.util.Map;

/** Keeps the entries that were used last, so that no capture can fill the memory. */
@SuppressWarnings("serial") // Never serialised.
public final class RecentMap<K, V> extends LinkedHashMap<K, V> {
    private static final float LOAD_FACTOR = 0.75f;

    private final int limit;

    public RecentMap(int limit) {
        super(2, LOAD_FACTOR, true);
        this.limit = limit;
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > limit;
    }
}
