package org.ccid4j.tag;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.ClassicImage;

/** Copies a whole MIFARE Classic to an image, and plans the way back. */
final class ClassicBackup {
    private final ClassicTag tag;
    private final ClassicKeys keys;
    private final ClassicMemory memory;

    ClassicBackup(ClassicTag tag, ClassicKeys keys, ClassicMemory memory) {
        this.tag = tag;
        this.keys = keys;
        this.memory = memory;
        memory.forgetTrailers();
    }

    ClassicImage dump(Progress progress) throws ReaderException {
        ClassicImage image = ClassicImage.unknown(tag.blockCount());
        if (List.of(4, 7, 10).contains(tag.uid().length())) {
            image = image.withUid(tag.uid());
        }
        for (int sector = 0; sector < tag.sectorCount(); sector++) {
            image = withTrailer(withData(image, sector), sector);
            progress.update(Sectors.trailer(sector) + 1, tag.blockCount());
        }
        return image;
    }

    /** The blocks to write, trailers last. Fails if the tag would refuse one. */
    Map<Integer, Bytes> plan(ClassicImage image, boolean withTrailers) throws ReaderException {
        if (image.blockCount() > tag.blockCount()) {
            throw new IllegalArgumentException("the dump of a " + image + " does not fit a " + tag.name());
        }
        Map<Integer, Bytes> data = new LinkedHashMap<>();
        Map<Integer, Bytes> trailers = new LinkedHashMap<>();
        for (int block = 1; block < image.blockCount(); block++) {
            Optional<Bytes> content = isPadding(image, Sectors.of(block)) ? Optional.empty() : image.block(block);
            if (content.isPresent() && !Sectors.isTrailer(block)) {
                data.put(block, content.get());
            } else if (content.isPresent() && withTrailers) {
                trailers.put(block, ClassicTag.checkTrailer(block, content.get()));
            }
        }
        for (int sector = 0; sector < image.sectorCount(); sector++) {
            hint(sector, KeyType.A, image.keyA(sector));
            hint(sector, KeyType.B, image.keyB(sector));
        }
        data.putAll(trailers);
        for (int block : new TreeSet<>(data.keySet())) {
            Bytes content = Objects.requireNonNull(data.get(block));
            if (memory.openToWrite(block, content)) {
                continue;
            }
            if (!memory.holds(block, content)) {
                throw memory.denied(
                        Sectors.of(block),
                        memory.writers(block, content),
                        "Nothing was written. Checking block " + block);
            }
            data.remove(block);
        }
        return data;
    }

    /** No tag shows a trailer of zeros. A sector of nothing else is how a binary dump says that it was not read. */
    private static boolean isPadding(ClassicImage image, int sector) {
        int first = Sectors.firstBlock(sector);
        int length = (Sectors.trailer(sector) + 1 - first) * Sectors.BLOCK_SIZE;
        return image.bytes(first, 0, length).equals(Optional.of(Bytes.of(new byte[length])));
    }

    private void hint(int sector, KeyType type, Optional<Bytes> key) {
        key.ifPresent(known -> keys.hint(sector, type, known));
    }

    private ClassicImage withData(ClassicImage before, int sector) throws ReaderException {
        ClassicImage image = before;
        int trailer = Sectors.trailer(sector);
        int block = Sectors.firstBlock(sector);
        while (block < trailer) {
            // Asks for the trailer too, which some readers give in the same command.
            Optional<Bytes> read = memory.tryRead(block, trailer - block + 1);
            int blocks = read.isPresent() ? Math.min(read.get().length() / Sectors.BLOCK_SIZE, trailer - block) : 1;
            if (read.isPresent()) {
                image = image.with(block, 0, read.get().slice(0, blocks * Sectors.BLOCK_SIZE));
            }
            block += blocks;
        }
        return image;
    }

    private ClassicImage withTrailer(ClassicImage before, int sector) throws ReaderException {
        ClassicImage image = before;
        Optional<Bytes> shown = memory.trailer(sector);
        if (shown.isPresent()) {
            Bytes middle = shown.get().slice(Sectors.ACCESS_BITS_OFFSET, Sectors.KEY_B_OFFSET);
            image = image.with(Sectors.trailer(sector), Sectors.ACCESS_BITS_OFFSET, middle);
        }
        boolean keyBShown = memory.conditions(sector)
                .filter(AccessConditions::isKeyBReadable)
                .isPresent();
        prove(sector, KeyType.A);
        Optional<Bytes> keyA = proven(sector, KeyType.A);
        // A wrong key costs several commands, so a caller's only key starts no search for a second.
        if (!keyBShown && !keys.isSoleKeyA(sector)) {
            prove(sector, KeyType.B);
        }
        Optional<Bytes> keyB =
                keyBShown ? shown.map(trailer -> Sectors.key(trailer, KeyType.B)) : proven(sector, KeyType.B);
        image = keyA.isPresent() ? image.withKeyA(sector, keyA.get()) : image;
        return keyB.isPresent() ? image.withKeyB(sector, keyB.get()) : image;
    }

    private void prove(int sector, KeyType type) throws ReaderException {
        if (!keys.proven(sector, type).isPresent()) {
            keys.close();
            keys.open(sector, Set.of(type));
        }
    }

    private Optional<Bytes> proven(int sector, KeyType type) {
        return keys.proven(sector, type).map(key -> key.slice(0, Sectors.KEY_LENGTH));
    }
}
