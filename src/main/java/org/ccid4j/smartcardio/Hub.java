package org.ccid4j.smartcardio;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.ccid4j.ReaderException;
import org.ccid4j.Subscription;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Readers;
import org.jspecify.annotations.Nullable;

/** Does the bookkeeping of pcscd: which readers are plugged in, what they are called, and which are open. */
final class Hub {
    /** Opens the back end, when it is first needed. */
    interface Source {
        Readers open() throws ReaderException;

        /** How long a contactless slot may neither answer nor ask for more time. */
        default Duration contactlessSilence() {
            return Deadline.FOREVER;
        }
    }

    private final Source source;
    private final News news = new News();
    private final List<PluggedReader> plugged = new ArrayList<>();

    /** By name, including those that are unplugged, since a program may hold one until it is back. */
    private final Map<String, Terminal> terminals = new HashMap<>();

    private @Nullable Readers readers;
    private @Nullable Subscription watching;
    private boolean scanned;
    private volatile List<Terminal> listed = List.of();
    private volatile boolean listOutdated = true;

    Hub(Source source) {
        this.source = source;
    }

    News news() {
        return news;
    }

    /** The terminals of the readers that are plugged in now. It opens none. */
    synchronized List<Terminal> scan() throws ReaderException {
        listOutdated = false;
        List<ReaderInfo> found;
        try {
            found = readers().list();
        } catch (ReaderException e) {
            listOutdated = true;
            throw e;
        }
        boolean changed = dropAllBut(found);
        for (ReaderInfo info : found) {
            if (plugged.stream().noneMatch(known -> known.info().equals(info))) {
                add(info);
                changed = true;
            }
        }
        scanned = true;
        if (changed) {
            relist();
            news.announce();
        }
        return listed;
    }

    /** As {@link #scan()}, but cheap enough to call after each piece of news: a thread keeps an eye on the bus. */
    List<Terminal> watched() throws ReaderException {
        if (listOutdated) {
            scan();
        }
        return listed;
    }

    /** From now on, a reader that comes or goes is news. */
    synchronized void watch() throws ReaderException {
        if (watching == null) {
            listOutdated = true;
            watching = readers().watchList(now -> {
                listOutdated = true;
                news.announce();
            });
        }
    }

    /** The result of the last scan. */
    List<Terminal> listed() {
        return listed;
    }

    private Readers readers() throws ReaderException {
        if (readers == null) {
            readers = source.open();
        }
        return readers;
    }

    private boolean dropAllBut(List<ReaderInfo> found) {
        List<PluggedReader> gone = new ArrayList<>(plugged);
        gone.removeIf(reader -> found.contains(reader.info()));
        gone.forEach(PluggedReader::drop);
        return plugged.removeAll(gone);
    }

    private void add(ReaderInfo info) {
        BitSet taken = new BitSet();
        plugged.forEach(reader -> reader.names().markIndices(taken));
        plugged.add(new PluggedReader(info, new ReaderNames(info, taken), news, source.contactlessSilence(), scanned));
    }

    private void relist() {
        List<Terminal> now = new ArrayList<>();
        for (PluggedReader reader : plugged) {
            reader.names().bySlot().forEach((slot, name) -> {
                Terminal terminal = terminals.computeIfAbsent(name, key -> new Terminal(this, key));
                terminal.moveTo(reader, slot);
                now.add(terminal);
            });
        }
        listed = List.copyOf(now);
    }
}
