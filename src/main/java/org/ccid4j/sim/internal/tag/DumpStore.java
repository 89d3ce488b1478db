package org.ccid4j.sim.internal.tag;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.dump.DumpFiles;
import org.ccid4j.dump.TagImage;
import org.ccid4j.dump.UltralightImage;
import org.slf4j.LoggerFactory;

/** Makes a tag from a dump file, and keeps the file as the tag's memory. */
public final class DumpStore {
    /** The tags that end in two pages of configuration and two of password. */
    private static final List<Integer> PAGES_WITH_PASSWORD = List.of(20, 41, 45, 135, 231);

    private static final int ULTRALIGHT_EV1_SMALL = 20;
    private static final int MAX_PAGES = 256;

    private final Path file;
    private final Memory memory;
    private TagImage saved;

    private DumpStore(Path file, Memory memory, TagImage saved) {
        this.file = file;
        this.memory = memory;
        this.saved = saved;
    }

    public static Tag load(Path file) throws IOException {
        TagImage image = DumpFiles.read(file);
        Tag tag = image instanceof UltralightImage pages
                ? type2(pages)
                : Kinds.classic(image.uid().orElse(Bytes.hex(Kinds.SHORT_UID)), image.blockCount());
        DumpStore store = new DumpStore(file, tag.memory, image);
        store.fillMemory();
        tag.keepIn(store);
        return tag;
    }

    /** Stores what has changed. If the file cannot take it, the change is undone: nothing seems kept that is not. */
    boolean save() {
        TagImage image = saved;
        for (int block = 0; block < memory.blockCount(); block++) {
            Bytes data = memory.block(block);
            if (image.block(block).equals(Optional.of(data)) && memory.isKnown(block, 0, data.length())) {
                continue;
            }
            for (int i = 0; i < data.length(); i++) {
                image = memory.isKnown(block, i, 1) ? image.with(block, i, data.slice(i, i + 1)) : image;
            }
        }
        try {
            if (!image.equals(saved)) {
                DumpFiles.update(file, image);
            }
            saved = image;
            return true;
        } catch (IOException | IllegalArgumentException e) {
            LoggerFactory.getLogger(DumpStore.class)
                    .warn("The simulated card refuses a write that its file cannot keep: {}", e.getMessage());
            fillMemory();
            return false;
        }
    }

    private void fillMemory() {
        for (int block = 0; block < memory.blockCount(); block++) {
            for (int i = 0; i < memory.blockSize(); i++) {
                memory.set(block, i, saved.bytes(block, i, 1).orElse(Bytes.of(0)));
                if (!saved.isKnown(block, i)) {
                    memory.forget(block, i);
                }
            }
        }
    }

    private static Tag type2(UltralightImage image) {
        int pages = image.blockCount();
        Bytes uid = image.uid().filter(known -> known.length() == 7).orElse(Bytes.hex(Kinds.LONG_UID));
        if (pages == UltralightCTag.PAGES) {
            return new UltralightCTag(uid);
        }
        if (!PAGES_WITH_PASSWORD.contains(pages)) {
            // A page number has one byte, so the further sectors of an NTAG I2C are out of reach.
            return new UltralightTag(uid, Math.min(pages, MAX_PAGES), UltralightTag.PCSC_NAME);
        }
        Bytes usual = Kinds.ntagVersion(pages).isEmpty()
                ? Bytes.of(0x00, 0x04, 0x03, 0x01, 0x01, 0x00, pages == ULTRALIGHT_EV1_SMALL ? 0x0B : 0x0E, 0x03)
                : Kinds.ntagVersion(pages);
        NtagTag tag = new NtagTag(
                uid, pages, image.version().filter(known -> known.get(1) != 0).orElse(usual));
        tag.signature = image.signature().orElse(tag.signature);
        for (int i = 0; i < tag.counters.length; i++) {
            tag.counters[i] = image.counter(i).orElse(0);
        }
        return tag;
    }
}
