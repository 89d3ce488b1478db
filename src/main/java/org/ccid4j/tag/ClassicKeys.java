package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.ResponseApdu;
import org.jspecify.annotations.Nullable;

/** Authenticates the sectors of one MIFARE Classic, and remembers which keys worked and which did not. */
final class ClassicKeys {
    /** The transport key, and the public keys of the application directory and of NDEF sectors. */
    private static final List<Bytes> PUBLISHED =
            List.of(Bytes.hex("FFFFFFFFFFFF"), Bytes.hex("A0A1A2A3A4A5"), Bytes.hex("D3F7D3F7D3F7"));

    private static final int SLOT = 0;
    private static final Set<Integer> UNKNOWN_COMMAND = Set.of(0x6A81, 0x6D00);

    private record Lock(int sector, KeyType type) {}

    private final TagChannel channel;
    private final Map<Lock, Bytes> proven = new HashMap<>();
    private final Map<Lock, Bytes> hinted = new HashMap<>();
    private final Map<KeyType, Bytes> latest = new EnumMap<>(KeyType.class);
    private final Set<Lock> exhausted = new HashSet<>();
    private long exhaustedIn;
    private List<Bytes> given = List.of();

    private @Nullable Lock open;
    private long openedIn;
    private boolean openedByCaller;
    private @Nullable Bytes loaded;
    private long loadedIn;
    private long loadedFor;
    private boolean legacy;

    ClassicKeys(TagChannel channel) {
        this.channel = channel;
    }

    void give(List<Bytes> keys) {
        given = keys;
        exhausted.clear();
    }

    /** Whether just one key was given, and it is this sector's key A. */
    boolean isSoleKeyA(int sector) {
        return given.size() == 1 && given.get(0).equals(proven.get(new Lock(sector, KeyType.A)));
    }

    /** Names a key that is likely to fit. */
    void hint(int sector, KeyType type, Bytes key) {
        hinted.put(new Lock(sector, type), key);
        exhausted.remove(new Lock(sector, type));
    }

    Optional<Bytes> proven(int sector, KeyType type) {
        return Optional.ofNullable(proven.get(new Lock(sector, type)));
    }

    /** The type of key with which {@code sector} is authenticated now. */
    Optional<KeyType> openWith(int sector) {
        return open != null && open.sector == sector && openedIn == channel.activation()
                ? Optional.of(open.type)
                : Optional.empty();
    }

    /** Whether the caller chose the key in force, which is then not second-guessed. */
    boolean isOpenedByCaller(int sector) {
        return openedByCaller && openWith(sector).isPresent();
    }

    void keepCallersChoice() {
        openedByCaller = true;
    }

    /** Authenticates with a key of one of these types, unless that is so already. */
    boolean open(int sector, Set<KeyType> types) throws ReaderException {
        if (openWith(sector).filter(types::contains).isPresent()) {
            return true;
        }
        List<KeyType> order = new ArrayList<>(types);
        order.sort(Comparator.comparing((KeyType type) -> !proven(sector, type).isPresent())
                .thenComparing(Comparator.naturalOrder()));
        for (KeyType type : order) {
            if (search(new Lock(sector, type))) {
                return true;
            }
        }
        return false;
    }

    boolean tryKey(int sector, KeyType type, Bytes key) throws ReaderException {
        // Others may have used the slot since the last operation, and some readers empty it when they reset a tag.
        if (!key.equals(loaded) || loadedIn != channel.operation() || loadedFor != channel.activation()) {
            load(SLOT, key);
        }
        int block = Sectors.firstBlock(sector);
        Bytes command = legacy
                ? StorageApdus.authenticateLegacy(block, type.code, SLOT)
                : StorageApdus.authenticate(block, type.code, SLOT);
        ResponseApdu response = authenticate(command, sector, type);
        if (!legacy && UNKNOWN_COMMAND.contains(response.statusWord())) {
            legacy = true;
            return tryKey(sector, type, key);
        }
        if (!response.isSuccess()) {
            return false;
        }
        proven.put(new Lock(sector, type), key);
        exhausted.remove(new Lock(sector, type));
        latest.put(type, key);
        return true;
    }

    void load(int slot, Bytes key) throws ReaderException {
        loaded = null;
        channel.demand(StorageApdus.loadKey(slot, key), "Loading a key into the reader's slot " + slot, "");
        if (slot == SLOT) {
            loaded = key;
            loadedIn = channel.operation();
            loadedFor = channel.activation();
        }
    }

    ResponseApdu authenticate(Bytes command, int sector, KeyType type) throws ReaderException {
        close();
        ResponseApdu response = channel.send(command);
        if (response.isSuccess()) {
            open = new Lock(sector, type);
            openedIn = channel.activation();
        }
        return response;
    }

    void close() {
        open = null;
        openedByCaller = false;
    }

    /** The sector's trailer is about to be replaced. Whether or not that works, the right keys will be at hand. */
    void expect(int sector, Bytes trailer) {
        for (KeyType type : KeyType.values()) {
            hint(sector, type, Sectors.key(trailer, type));
        }
    }

    /** The sector has new keys. */
    void forget(int sector) {
        close();
        proven.keySet().removeIf(lock -> lock.sector == sector);
    }

    private boolean search(Lock lock) throws ReaderException {
        // A tag at the edge of the field fails with the right key too, so each operation searches anew.
        if (exhaustedIn != channel.operation()) {
            exhausted.clear();
            exhaustedIn = channel.operation();
        }
        if (exhausted.contains(lock)) {
            return false;
        }
        Set<Bytes> candidates = new LinkedHashSet<>();
        Optional.ofNullable(proven.get(lock)).ifPresent(candidates::add);
        Optional.ofNullable(latest.get(lock.type)).ifPresent(candidates::add);
        Optional.ofNullable(hinted.get(lock)).ifPresent(candidates::add);
        candidates.addAll(given);
        candidates.addAll(PUBLISHED);
        for (Bytes key : candidates) {
            if (tryKey(lock.sector, lock.type, key)) {
                return true;
            }
        }
        proven.remove(lock);
        exhausted.add(lock);
        return false;
    }
}
