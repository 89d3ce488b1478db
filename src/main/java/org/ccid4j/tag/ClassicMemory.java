package org.ccid4j.tag;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.tag.AccessConditions.Operation;
import org.ccid4j.tag.internal.TagLink.Ability;

/**
 * Reads and writes a MIFARE Classic with whichever key the access conditions ask for. A read may be tried with several
 * keys. For a change the key is chosen beforehand, since it is sent only once.
 */
final class ClassicMemory {
    private static final Set<KeyType> EITHER = Set.of(KeyType.A, KeyType.B);

    private final TagChannel channel;
    private final ClassicKeys keys;

    /** Trailers as the tag shows them, with zeros for the keys that it hides. */
    private final Map<Integer, Bytes> trailers = new HashMap<>();

    private boolean largeReads;

    ClassicMemory(TagChannel channel, ClassicKeys keys) {
        this.channel = channel;
        this.keys = keys;
        this.largeReads = channel.has(Ability.SECTOR_READS);
    }

    /** At least one and at most {@code count} blocks of one sector; empty if no key at hand may read the first. */
    Optional<Bytes> tryRead(int first, int count) throws ReaderException {
        int sector = Sectors.of(first);
        if (!keys.open(sector, EITHER)) {
            return Optional.empty();
        }
        int blocks = readableAtOnce(first, count);
        boolean expected = mayRead(first, blocks);
        if (!trailers.containsKey(sector) || expected) {
            Optional<Bytes> data = readBinary(first, blocks);
            if (data.isPresent()) {
                return data;
            }
        }
        Optional<AccessConditions> conditions = conditions(sector);
        Set<KeyType> readers = conditions.map(known -> readers(known, first)).orElse(Set.of(KeyType.A));
        if (!keys.open(sector, readers)) {
            return Optional.empty();
        }
        if (blocks > 1 && mayRead(first, blocks)) {
            Optional<Bytes> data = readBinary(first, blocks);
            if (data.isPresent()) {
                return data;
            }
            // The tag allows it, so it is the reader that cannot.
            largeReads = false;
            keys.open(sector, readers);
        }
        return readBinary(first, 1);
    }

    /** Commands that did not pass through here may have changed them. */
    void forgetTrailers() {
        trailers.clear();
    }

    /** The trailer as the tag shows it; empty if no key at hand may read it. */
    Optional<Bytes> trailer(int sector) throws ReaderException {
        // The first try may meet an authentication that the reader has dropped.
        for (int attempt = 0; attempt < 2 && !trailers.containsKey(sector) && keys.open(sector, EITHER); attempt++) {
            readBinary(Sectors.trailer(sector), 1);
            if (!trailers.containsKey(sector)) {
                keys.open(sector, Set.of(KeyType.A));
            }
        }
        return Optional.ofNullable(trailers.get(sector));
    }

    Optional<AccessConditions> conditions(int sector) throws ReaderException {
        return trailer(sector).map(Sectors::accessBits).flatMap(AccessConditions::tryParse);
    }

    /**
     * The keys that may do {@code operation} to a data block; none if the sector cannot be opened. A tag always shows
     * its conditions to key A. If they stay hidden even so, the reader is to blame, and the tag is left to decide.
     */
    Set<KeyType> keysFor(Operation operation, int block) throws ReaderException {
        int sector = Sectors.of(block);
        Optional<AccessConditions> conditions = conditions(sector);
        if (conditions.isPresent()) {
            return conditions.get().keysFor(operation, Sectors.group(block));
        }
        return keys.proven(sector, KeyType.A).isPresent() ? Set.of(KeyType.A) : Set.of();
    }

    /** The keys that may make the trailer equal to {@code wanted}. A tag silently skips the parts that it protects. */
    Set<KeyType> keysForTrailer(int sector, Bytes wanted) throws ReaderException {
        Optional<AccessConditions> conditions = conditions(sector);
        if (!conditions.isPresent()) {
            return Set.of();
        }
        Set<KeyType> forKeys = conditions.get().keysToChangeKeys();
        Set<KeyType> forConditions = conditions.get().keysToChangeConditions();
        if (forKeys.isEmpty()) {
            return !forConditions.isEmpty() && hasKeys(sector, wanted) ? forConditions : Set.of();
        }
        return forConditions.isEmpty() && !hasConditions(sector, wanted) ? Set.of() : forKeys;
    }

    /** Whether a block is known to hold {@code data} already. */
    boolean holds(int block, Bytes data) throws ReaderException {
        int sector = Sectors.of(block);
        return Sectors.isTrailer(block)
                ? hasConditions(sector, data) && hasKeys(sector, data)
                : tryRead(block, 1).equals(Optional.of(data));
    }

    boolean openToWrite(int block, Bytes data) throws ReaderException {
        return keys.open(Sectors.of(block), writers(block, data));
    }

    /** Authenticates with one of {@code allowed}, or says why that is impossible. */
    void open(int sector, Set<KeyType> allowed, String action) throws ReaderException {
        if (!keys.open(sector, allowed)) {
            throw denied(sector, allowed, action);
        }
    }

    void write(int block, Bytes data) throws ReaderException {
        int sector = Sectors.of(block);
        String action = "Writing block " + block;
        boolean trailer = Sectors.isTrailer(block);
        if (trailer || !keys.isOpenedByCaller(sector)) {
            open(sector, writers(block, data), action);
        }
        if (trailer) {
            keys.expect(sector, data);
            trailers.remove(sector);
        }
        channel.demand(StorageApdus.updateBinary(address(block, 1), data), action, "the tag refused");
        if (trailer) {
            keys.forget(sector);
        }
    }

    Set<KeyType> writers(int block, Bytes data) throws ReaderException {
        return Sectors.isTrailer(block) ? keysForTrailer(Sectors.of(block), data) : keysFor(Operation.WRITE, block);
    }

    TagRefusedException denied(int sector, Set<KeyType> allowed, String action) {
        Bytes trailer = trailers.get(sector);
        if (trailer == null && keys.proven(sector, KeyType.A).isPresent()) {
            return channel.refused(action, "key A fits, but the trailer of sector " + sector + " could not be read");
        }
        if (trailer == null) {
            return channel.refused(action, "none of the keys given, nor a published one, opens sector " + sector);
        }
        String conditions = "the access conditions of sector " + sector + " (" + Sectors.accessBits(trailer) + ")";
        return channel.refused(
                action,
                allowed.size() == 1
                        ? conditions + " ask for key " + allowed.iterator().next() + ", which is not among those given"
                        : conditions + " forbid it");
    }

    private boolean hasConditions(int sector, Bytes wanted) throws ReaderException {
        return trailer(sector)
                .filter(shown -> shown.slice(Sectors.ACCESS_BITS_OFFSET, Sectors.KEY_B_OFFSET)
                        .equals(wanted.slice(Sectors.ACCESS_BITS_OFFSET, Sectors.KEY_B_OFFSET)))
                .isPresent();
    }

    private boolean hasKeys(int sector, Bytes wanted) throws ReaderException {
        Bytes keyB = Sectors.key(wanted, KeyType.B);
        boolean readable =
                conditions(sector).filter(AccessConditions::isKeyBReadable).isPresent();
        return keys.tryKey(sector, KeyType.A, Sectors.key(wanted, KeyType.A))
                && (readable
                        ? trailer(sector)
                                .map(shown -> Sectors.key(shown, KeyType.B))
                                .equals(Optional.of(keyB))
                        : keys.tryKey(sector, KeyType.B, keyB));
    }

    private int readableAtOnce(int first, int count) {
        int beforeTrailer = Sectors.trailer(Sectors.of(first)) - first;
        int limit = channel.has(Ability.ADDRESS_MODES) ? beforeTrailer + 1 : Math.max(1, beforeTrailer);
        return largeReads ? Math.min(count, limit) : 1;
    }

    /** Whether the key in force is known to be good for these blocks. */
    private boolean mayRead(int first, int count) {
        int sector = Sectors.of(first);
        Optional<KeyType> key = keys.openWith(sector);
        Optional<AccessConditions> conditions = Optional.ofNullable(trailers.get(sector))
                .map(Sectors::accessBits)
                .flatMap(AccessConditions::tryParse);
        return key.isPresent()
                && conditions.isPresent()
                && IntStream.range(first, first + count)
                        .allMatch(block -> readers(conditions.get(), block).contains(key.get()));
    }

    static Set<KeyType> readers(AccessConditions conditions, int block) {
        if (Sectors.isTrailer(block)) {
            return conditions.isKeyBReadable() ? Set.of(KeyType.A) : EITHER;
        }
        return conditions.keysFor(Operation.READ, Sectors.group(block));
    }

    /** Some readers give fewer blocks than they were asked for. */
    private Optional<Bytes> readBinary(int first, int count) throws ReaderException {
        ResponseApdu response =
                channel.attempt(StorageApdus.readBinary(address(first, count), count * Sectors.BLOCK_SIZE));
        boolean mayBeLacking = count > 1 || Sectors.isTrailer(first);
        if (!response.isSuccess() || (mayBeLacking && response.data().isEmpty())) {
            return Optional.empty();
        }
        int blocks = Math.min(count, response.data().length() / Sectors.BLOCK_SIZE);
        if (blocks == 0) {
            throw channel.malformed("Reading block " + first, response.data());
        }
        Bytes data = response.data().slice(0, blocks * Sectors.BLOCK_SIZE);
        if (Sectors.isTrailer(first + blocks - 1)) {
            trailers.put(Sectors.of(first), data.slice(data.length() - Sectors.BLOCK_SIZE));
        }
        return Optional.of(data);
    }

    private int address(int first, int count) {
        boolean withTrailer = channel.has(Ability.ADDRESS_MODES) && Sectors.isTrailer(first + count - 1);
        return withTrailer ? StorageApdus.WITH_TRAILERS | first : first;
    }
}
