package org.ccid4j.dump;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.TextFile;

/**
 * Proxmark's .json. It has no mark for an unknown byte, so unknown blocks are left out, and a member of our own, which
 * Proxmark ignores, repeats each incomplete block with {@code --} in the gaps.
 */
final class ProxmarkJsonFormat implements Format {
    private static final String BLOCKS = "blocks";
    private static final String INCOMPLETE_BLOCKS = "IncompleteBlocks";
    private static final String CARD = "Card";
    private static final String SECTOR_KEYS = "SectorKeys";
    private static final String FILE_TYPE = "FileType";

    private final TextFile file;
    private final Json root;

    ProxmarkJsonFormat(TextFile file) throws ReaderException {
        this.file = file;
        try {
            root = JacksonReader.read(file);
        } catch (NoClassDefFoundError e) {
            throw new NotSupportedException(
                    Text.printable(file.name()) + ": reading a JSON dump needs"
                            + " com.fasterxml.jackson.core:jackson-core on the class path",
                    e);
        }
    }

    static byte[] write(TagImage image) {
        Json root = Json.object(0);
        root.set("Created", "ccid4j");
        root.set(FILE_TYPE, image instanceof ClassicImage ? "mfcard" : "mfu");
        Json card = root.child(CARD);
        image.uid().ifPresent(uid -> card.set(Detail.UID.label, uid));
        for (Detail detail : Detail.values()) {
            image.detail(detail).ifPresent(value -> card.set(detail.label, value));
        }
        root.child(BLOCKS);
        for (int block = 0; block < image.blockCount(); block++) {
            setBlock(root, image, block);
        }
        if (image instanceof ClassicImage classic) {
            for (int sector = 0; sector < classic.sectorCount(); sector++) {
                setSectorKeys(root, classic, sector);
            }
        }
        return root.toBytes();
    }

    @Override
    public TagImage read() throws ReaderException {
        Draft draft = new Draft(blockSize());
        forEach(CARD, (key, value) -> {
            for (Detail detail : Detail.values()) {
                if (detail.label.equalsIgnoreCase(key)) {
                    draft.addDetail(detail, Bytes.hex(value.text()));
                }
            }
        });
        forEach(BLOCKS, (key, value) -> draft.addBlock(draft.blockNumber(key), value.text()));
        forEach(INCOMPLETE_BLOCKS, (key, value) -> markGaps(draft, draft.blockNumber(key), value.text()));
        try {
            return draft.finish();
        } catch (IllegalArgumentException e) {
            throw file.error(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public byte[] updated(TagImage image) throws ReaderException {
        TagImage old = read();
        spellNumbersPlainly(BLOCKS);
        spellNumbersPlainly(INCOMPLETE_BLOCKS);
        for (int block = 0; block < image.blockCount(); block++) {
            if (!image.cellsOf(block).equals(old.cellsOf(block))) {
                setBlock(root, image, block);
            }
        }
        for (Detail counter : Detail.COUNTERS) {
            image.detail(counter).ifPresent(value -> root.child(CARD).set(counter.label, value));
        }
        if (image instanceof ClassicImage classic && root.find(SECTOR_KEYS) != null) {
            for (int sector = 0; sector < classic.sectorCount(); sector++) {
                if (!classic.cellsOf(classic.trailer(sector)).equals(old.cellsOf(classic.trailer(sector)))) {
                    setSectorKeys(root, classic, sector);
                }
            }
        }
        return root.toBytes();
    }

    /** Otherwise block "08" would be joined by a block "8". */
    private void spellNumbersPlainly(String objectKey) {
        Json object = root.find(objectKey);
        if (object != null) {
            Map<String, Json> asRead = new LinkedHashMap<>(object.members);
            object.members.clear();
            asRead.forEach((key, value) -> object.members.put(String.valueOf(Integer.parseInt(key.trim())), value));
        }
    }

    private static void setBlock(Json root, TagImage image, int block) {
        String key = Integer.toString(block);
        Cells cells = image.cellsOf(block);
        if (cells.isAllUnknown()) {
            root.child(BLOCKS).remove(key);
        } else {
            root.child(BLOCKS).set(key, cells.zeroFilled());
        }
        if (!cells.known().isPresent()) {
            root.child(INCOMPLETE_BLOCKS).set(key, cells);
        } else if (root.find(INCOMPLETE_BLOCKS) != null) {
            root.child(INCOMPLETE_BLOCKS).remove(key);
        }
    }

    private static void setSectorKeys(Json root, ClassicImage image, int sector) {
        Json keys = root.child(SECTOR_KEYS).child(Integer.toString(sector));
        Optional<Bytes> access = image.bytes(image.trailer(sector), ClassicImage.KEY_LENGTH, 4);
        // Proxmark's wording of the access bits would go stale.
        keys.members.clear();
        image.keyA(sector).ifPresent(key -> keys.set("KeyA", key));
        image.keyB(sector).ifPresent(key -> keys.set("KeyB", key));
        access.ifPresent(bits -> keys.set("AccessConditions", bits));
    }

    /** A byte that someone has filled in since is no gap any more. */
    private static void markGaps(Draft draft, int block, String pattern) {
        Cells stored = draft.block(block);
        Cells gaps = Cells.parse(pattern, stored.length());
        Bytes values = stored.zeroFilled();
        draft.setBlock(block, stored);
        for (int i = 0; i < gaps.length(); i++) {
            if (!gaps.isKnown(i) && values.get(i) == 0) {
                draft.forget(block, i, 1);
            }
        }
    }

    private int blockSize() throws ReaderException {
        Json type = root.find(FILE_TYPE);
        if (type == null) {
            throw file.error("this JSON is no Proxmark dump: it has no \"FileType\"");
        }
        String name;
        try {
            name = type.text().trim().toLowerCase(Locale.ROOT);
        } catch (IllegalArgumentException e) {
            throw file.error(type.line, String.valueOf(e.getMessage()));
        }
        return switch (name) {
            case "mfcard", "mfc v2", "mfc v3" -> ClassicImage.BLOCK_SIZE;
            case "mfu" -> UltralightImage.PAGE_SIZE;
            default ->
                throw new NotSupportedException(Text.printable(file.name() + ", line " + type.line + ": FileType '"
                        + name + "' cannot be loaded, only mfcard, mfc v2, mfc v3 and mfu"));
        };
    }

    private void forEach(String objectKey, BiConsumer<String, Json> parser) throws MalformedDataException {
        Json object = root.find(objectKey);
        if (object == null) {
            return;
        }
        for (Map.Entry<String, Json> member : object.members.entrySet()) {
            try {
                parser.accept(member.getKey(), member.getValue());
            } catch (IllegalArgumentException e) {
                throw file.error(member.getValue().line, String.valueOf(e.getMessage()));
            }
        }
    }
}
