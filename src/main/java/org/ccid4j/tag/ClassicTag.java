package org.ccid4j.tag;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.ClassicImage;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.tag.AccessConditions.Operation;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.jspecify.annotations.Nullable;

/**
 * A MIFARE Classic, or a MIFARE Plus in security level 1 or 2.
 *
 * <p>Every call authenticates by itself. It tries the keys from {@link #setKeys}, then the published transport,
 * directory and NDEF keys, as key A or B according to the sector's access conditions, and uses the reader's key slot 0
 * for that. It recovers no key. A trailer reads with zeros for the keys that the tag hides.
 */
public final class ClassicTag extends BlockTag {
    private static final int KEY_WITH_AES_LENGTH = Sectors.KEY_LENGTH + 16;
    private static final int SHORT_UID_LENGTH = 4;

    final ClassicKeys keys;
    final ClassicMemory memory;
    private final ClassicValues values;

    ClassicTag(TagChannel channel, Atr atr, TagType type, int blockCount) {
        super(channel, atr, type, Sectors.BLOCK_SIZE, blockCount);
        this.keys = new ClassicKeys(channel);
        this.memory = new ClassicMemory(channel, keys);
        this.values = new ClassicValues(channel, keys, memory);
    }

    public int sectorCount() {
        return Sectors.of(blockCount());
    }

    public int sectorOf(int block) {
        checkRange(block, 1);
        return Sectors.of(block);
    }

    public int firstBlock(int sector) {
        return Sectors.firstBlock(checkSector(sector));
    }

    /** The last block of a sector, which holds its keys and access conditions. */
    public int trailerBlock(int sector) {
        return Sectors.trailer(checkSector(sector));
    }

    /**
     * Names the keys to try, in order. A key has 6 bytes. For a MIFARE Plus on an ACR1552U, the 16 bytes of the AES key
     * may follow them.
     */
    public void setKeys(Collection<Bytes> candidates) throws ReaderException {
        List<Bytes> copy = List.copyOf(candidates);
        for (Bytes key : copy) {
            checkKey(key);
        }
        channel.run(() -> keys.give(copy));
    }

    /**
     * Authenticates a sector with just this key, which serves until another sector is used or the tag refuses.
     *
     * @throws TagRefusedException if the key is wrong
     */
    public void authenticate(int sector, KeyType type, Bytes key) throws ReaderException {
        checkSector(sector);
        checkKey(key);
        channel.run(() -> accept(keys.tryKey(sector, type, key), sector, type));
    }

    /** Puts a key into the reader's slot 0 or 1, where it stays until the reader is unplugged. */
    public void loadKey(int slot, Bytes key) throws ReaderException {
        checkSlot(slot);
        checkKey(key);
        channel.run(() -> keys.load(slot, key));
    }

    /** Authenticates a sector with a key from {@link #loadKey}. */
    public void authenticate(int sector, KeyType type, int slot) throws ReaderException {
        Bytes command = StorageApdus.authenticate(firstBlock(sector), type.code, checkSlot(slot));
        channel.run(() -> accept(keys.authenticate(command, sector, type).isSuccess(), sector, type));
    }

    /** The same with the command of PC/SC 2.01, for readers that know no other. */
    public void authenticateLegacy(int sector, KeyType type, int slot) throws ReaderException {
        Bytes command = StorageApdus.authenticateLegacy(firstBlock(sector), type.code, checkSlot(slot));
        channel.run(() -> accept(keys.authenticate(command, sector, type).isSuccess(), sector, type));
    }

    /** The data blocks of a sector, without its trailer. */
    public Bytes readSector(int sector) throws ReaderException {
        return read(firstBlock(sector), trailerBlock(sector) - firstBlock(sector));
    }

    public AccessConditions accessConditions(int sector) throws ReaderException {
        Bytes bits = Sectors.accessBits(read(trailerBlock(sector)));
        return AccessConditions.tryParse(bits)
                .orElseThrow(
                        () -> new MalformedDataException("Sector " + sector + " has inconsistent access bits", bits));
    }

    /**
     * Replaces a sector's keys and access conditions, and keeps the trailer's user byte. Without the new keys the sector
     * is lost, and some conditions can never be changed again.
     *
     * @throws TagRefusedException before writing, if the present conditions would let only a part change
     */
    public void writeTrailer(int sector, Bytes keyA, AccessConditions conditions, Bytes keyB) throws ReaderException {
        int block = trailerBlock(sector);
        Arguments.ofLength("key A", keyA, Sectors.KEY_LENGTH);
        Arguments.ofLength("key B", keyB, Sectors.KEY_LENGTH);
        channel.run(() -> {
            Bytes userByte = read(block).slice(Sectors.USER_BYTE_OFFSET, Sectors.KEY_B_OFFSET);
            writeBlock(block, keyA.concat(conditions.bytes()).concat(userByte).concat(keyB));
        });
    }

    public int readValue(int block) throws ReaderException {
        checkValueBlocks(block, block);
        return channel.call(() -> values.read(block));
    }

    /** Makes a data block a value block that holds {@code value}. */
    public void storeValue(int block, int value) throws ReaderException {
        checkValueBlocks(block, block);
        channel.run(() -> values.store(block, value));
    }

    /** Adds to a value. It is never retried: after any failure, read the value to see whether it has changed. */
    public void increment(int block, int amount) throws ReaderException {
        increment(block, amount, block);
    }

    /** Puts the sum into another block of the sector, and leaves the source as it is. Only an ACR1552U can. */
    public void increment(int source, int amount, int target) throws ReaderException {
        change(Operation.INCREMENT, source, amount, target);
    }

    /** Subtracts from a value. It is never retried: after any failure, read the value to see whether it has changed. */
    public void decrement(int block, int amount) throws ReaderException {
        decrement(block, amount, block);
    }

    /** Puts the difference into another block of the sector, and leaves the source as it is. Only an ACR1552U can. */
    public void decrement(int source, int amount, int target) throws ReaderException {
        change(Operation.DECREMENT, source, amount, target);
    }

    /** Copies a value block to another block of its sector. */
    public void copyValue(int source, int target) throws ReaderException {
        checkValueBlocks(source, target);
        channel.run(() -> values.copy(source, target));
    }

    /**
     * Reads all that the keys allow. The rest is unknown in the image, and so is each key that was not proved. If just
     * one key was set and it is a sector's key A, a hidden key B is looked for only where a block needs it.
     */
    public ClassicImage dump() throws ReaderException {
        return dump((done, total) -> {});
    }

    /** {@link #dump()}, telling how far it has come. */
    public ClassicImage dump(Progress progress) throws ReaderException {
        return channel.call(() -> new ClassicBackup(this, keys, memory).dump(progress));
    }

    /**
     * Writes the image's known data blocks: never block 0 or a trailer. The image's keys are tried too. A block that
     * cannot be written is passed over if it holds the data already. So is a sector that is zeros throughout, trailer
     * included, which is how a binary dump holds one that was not read.
     *
     * @return the blocks written
     * @throws TagRefusedException before the first write, if a key is missing or a block is read-only
     * @throws IncompleteRestoreException if it stopped on the way
     */
    public List<Integer> restore(ClassicImage image, Progress progress) throws ReaderException {
        return channel.call(() -> writeAll(new ClassicBackup(this, keys, memory).plan(image, false), progress));
    }

    /**
     * As {@link #restore}, and then writes each trailer that the image knows in full.
     *
     * @throws IllegalArgumentException before the first write, if a trailer has inconsistent access bits
     */
    public List<Integer> restoreIrreversibly(ClassicImage image, Progress progress) throws ReaderException {
        return channel.call(() -> writeAll(new ClassicBackup(this, keys, memory).plan(image, true), progress));
    }

    @Override
    @Nullable
    String roleOf(int block) {
        if (block == 0) {
            return "the UID and the maker's data";
        }
        return Sectors.isTrailer(block) ? "the keys and access conditions of sector " + Sectors.of(block) : null;
    }

    @Override
    Bytes readSome(int first, int count) throws ReaderException {
        Optional<Bytes> data = memory.tryRead(first, count);
        if (data.isPresent()) {
            return data.get();
        }
        int sector = Sectors.of(first);
        Set<KeyType> readers = memory.conditions(sector)
                .map(conditions -> ClassicMemory.readers(conditions, first))
                .orElse(Set.of());
        String action = "Reading block " + first;
        throw keys.open(sector, readers)
                ? channel.refused(action, "the tag refused, although the key fits")
                : memory.denied(sector, readers, action);
    }

    @Override
    void writeBlock(int block, Bytes data) throws ReaderException {
        if (Sectors.isTrailer(block)) {
            checkTrailer(block, data);
        }
        // Only copies of the chip let block 0 be written, and a wrong check byte keeps them from being selected again.
        if (block == 0
                && uid().length() == SHORT_UID_LENGTH
                && (data.get(0) ^ data.get(1) ^ data.get(2) ^ data.get(3)) != data.get(SHORT_UID_LENGTH)) {
            throw new IllegalArgumentException("byte 4 of block 0 must be the XOR of the four UID bytes");
        }
        memory.write(block, data);
    }

    @Override
    void forgetAuthentication() {
        keys.close();
    }

    static Bytes checkTrailer(int block, Bytes trailer) {
        try {
            AccessConditions.parse(Sectors.accessBits(trailer));
            return trailer;
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("block " + block + ": " + e.getMessage() + ". Nothing was written", e);
        }
    }

    private void change(Operation operation, int source, int amount, int target) throws ReaderException {
        checkValueBlocks(source, target);
        Arguments.inRange("amount", amount, 0, Integer.MAX_VALUE);
        channel.run(() -> values.change(operation, source, amount, target));
    }

    private void accept(boolean authenticated, int sector, KeyType type) throws TagRefusedException {
        if (!authenticated) {
            throw channel.refused("Authenticating sector " + sector, "that is not its key " + type);
        }
        keys.keepCallersChoice();
    }

    private void checkValueBlocks(int source, int target) {
        for (int block : new int[] {source, target}) {
            Optional<String> role = specialRole(block);
            if (role.isPresent()) {
                throw new IllegalArgumentException("block " + block + " holds " + role.get() + ", never a value");
            }
        }
        if (Sectors.of(source) != Sectors.of(target)) {
            throw new IllegalArgumentException("blocks " + source + " and " + target + " must be in one sector");
        }
    }

    private int checkSector(int sector) {
        return Arguments.inRange("sector", sector, 0, sectorCount() - 1);
    }

    private static int checkSlot(int slot) {
        return Arguments.inRange("key slot", slot, 0, StorageApdus.KEY_SLOTS - 1);
    }

    private void checkKey(Bytes key) throws NotSupportedException {
        if (key.length() == KEY_WITH_AES_LENGTH) {
            channel.require(Ability.LONG_KEYS, "Authenticating with an AES key");
        } else {
            Arguments.ofLength("a MIFARE Classic key", key, Sectors.KEY_LENGTH);
        }
    }
}
