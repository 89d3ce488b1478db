package org.ccid4j.dump;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.TextFile;

/** Flipper Zero's .nfc, versions 2 to 4: lines of {@code Key: value}. */
final class FlipperFormat implements Format {
    private static final String FILE_TYPE = "Filetype";
    private static final int MAX_FIELDS = 4096;
    private static final int FIRST_VERSION_WITH_HIGH_ATQA_BYTE_FIRST = 3;
    private static final Map<String, Integer> CLASSIC_SIZES = Map.of("mini", 20, "1k", 64, "2k", 128, "4k", 256);
    private static final Pattern BLANKS = Pattern.compile("[\\s\\p{Z}\\p{Cf}]+");
    private static final Pattern NUMBERED = Pattern.compile("^(block|page|counter|tearing) ?0*(?=[0-9])");

    private final TextFile file;

    /** By {@link #keyOf}. */
    private final Map<String, TextFile.Line> fields = new LinkedHashMap<>();

    FlipperFormat(TextFile file) throws MalformedDataException {
        this.file = file;
        for (TextFile.Line line : file.lines()) {
            String content = line.content();
            if (content.isEmpty()) {
                continue;
            }
            int colon = content.indexOf(':');
            if (colon < 0) {
                throw file.error(line.number(), "expected 'Key: value'");
            }
            TextFile.Line earlier = fields.put(keyOf(content.substring(0, colon)), line);
            if (earlier != null) {
                throw file.error(line.number(), "this repeats the key of line " + earlier.number());
            }
            if (fields.size() > MAX_FIELDS) {
                throw file.error(line.number(), "no tag has this many blocks");
            }
        }
    }

    static boolean isFirstLine(String content) {
        return content.regionMatches(true, 0, FILE_TYPE, 0, FILE_TYPE.length());
    }

    @Override
    public TagImage read() throws ReaderException {
        TextFile.Line fileType = required(FILE_TYPE);
        if (!value(fileType).equalsIgnoreCase("Flipper NFC device")) {
            throw file.error(fileType.number(), "expected 'Filetype: Flipper NFC device'");
        }
        TextFile.Line deviceType = required("Device type");
        String device = lower(value(deviceType));
        if (device.contains("classic")) {
            return readClassic();
        }
        if (device.contains("ultralight") || (device.startsWith("ntag") && !device.startsWith("ntag4"))) {
            return readUltralight();
        }
        throw new NotSupportedException(Text.printable(file.name() + ", line " + deviceType.number() + ": a dump of "
                + value(deviceType) + " cannot be loaded, only MIFARE Classic, Ultralight and NTAG"));
    }

    @Override
    public byte[] updated(TagImage image) throws ReaderException {
        TagImage old = read();
        LineEdits edits = new LineEdits(file);
        String prefix = image instanceof ClassicImage ? "Block " : "Page ";
        for (int block = 0; block < image.blockCount(); block++) {
            if (!image.cellsOf(block).equals(old.cellsOf(block))) {
                set(edits, prefix + block, image.cellsOf(block).format("??", " "));
            }
        }
        if (image instanceof UltralightImage ultralight) {
            for (int number = 0; number < Detail.COUNTERS.size(); number++) {
                String key = "Counter " + number;
                ultralight.counter(number).ifPresent(count -> set(edits, key, Integer.toString(count)));
            }
        }
        return edits.apply();
    }

    private void set(LineEdits edits, String key, String value) {
        TextFile.Line line = fields.get(lower(key));
        if (line == null) {
            edits.append(key + ": " + value + "\n");
        } else {
            edits.replace(line, key + ": " + value);
        }
    }

    private TagImage readClassic() throws MalformedDataException {
        TextFile.Line type = required("Mifare Classic type");
        Integer blockCount = CLASSIC_SIZES.get(lower(value(type)));
        if (blockCount == null) {
            throw file.error(type.number(), "the type must be MINI, 1K, 2K or 4K");
        }
        Draft draft = draft(ClassicImage.BLOCK_SIZE, "Block ", blockCount);
        parse("Key A map", map -> forgetKeys(draft, Bytes.hex(map), 0));
        parse("Key B map", map -> forgetKeys(draft, Bytes.hex(map), ClassicImage.KEY_B_OFFSET));
        return finish(draft, blockCount);
    }

    /** Data format 1 has a bit for each sector whose key was found. With neither key, nothing of it was read. */
    private void forgetKeys(Draft draft, Bytes map, int keyOffset) {
        for (int sector = 0; sector < ClassicImage.MAX_SECTORS; sector++) {
            int index = map.length() - 1 - sector / 8;
            int trailer = ClassicImage.firstBlock(sector + 1) - 1;
            if (index < 0 || (map.get(index) >> sector % 8 & 1) == 0) {
                draft.forget(trailer, keyOffset, ClassicImage.KEY_LENGTH);
            }
            Cells keys = draft.block(trailer);
            if (!keys.isKnown(0) && !keys.isKnown(ClassicImage.KEY_B_OFFSET)) {
                for (int block = ClassicImage.firstBlock(sector); block <= trailer; block++) {
                    draft.forget(block, 0, ClassicImage.BLOCK_SIZE);
                }
            }
        }
    }

    private TagImage readUltralight() throws MalformedDataException {
        int total = number(required("Pages total"), UltralightImage.MAX_PAGES);
        Draft draft = draft(UltralightImage.PAGE_SIZE, "Page ", total);
        TextFile.Line pagesRead = fields.get("pages read");
        for (int page = pagesRead == null ? total : number(pagesRead, total); page < total; page++) {
            draft.forget(page, 0, UltralightImage.PAGE_SIZE);
        }
        parse("Signature", value -> draft.addDetail(Detail.SIGNATURE, Bytes.hex(value)));
        parse("Mifare version", value -> draft.addDetail(Detail.VERSION, Bytes.hex(value)));
        for (int number = 0; number < Detail.COUNTERS.size(); number++) {
            Detail counter = Detail.COUNTERS.get(number);
            Detail tearing = Detail.TEARING_FLAGS.get(number);
            parse("Counter " + number, value -> {
                int count = Draft.number("a counter", value, 0xFFFFFF);
                draft.addDetail(counter, UltralightImage.counterBytes(count));
            });
            parse("Tearing " + number, value -> draft.addDetail(tearing, Bytes.hex(value)));
        }
        return finish(draft, total);
    }

    /** The blocks and the fields that all tags have. */
    private Draft draft(int blockSize, String blockPrefix, int blockCount) throws MalformedDataException {
        Draft draft = new Draft(blockSize);
        boolean highFirst = number(required("Version"), 99) >= FIRST_VERSION_WITH_HIGH_ATQA_BYTE_FIRST;
        parse("UID", value -> draft.addDetail(Detail.UID, Bytes.hex(value)));
        parse("SAK", value -> draft.addDetail(Detail.SAK, Bytes.hex(value)));
        parse("ATQA", value -> {
            Bytes atqa = TagImage.checked(Detail.ATQA, Bytes.hex(value));
            draft.addDetail(Detail.ATQA, highFirst ? Bytes.of(atqa.get(1), atqa.get(0)) : atqa);
        });
        for (String key : fields.keySet()) {
            if (key.startsWith(lower(blockPrefix))) {
                String number = key.substring(blockPrefix.length());
                parse(key, value -> draft.addBlock(Draft.number("a block number", number, blockCount - 1), value));
            }
        }
        return draft;
    }

    private TagImage finish(Draft draft, int blockCount) throws MalformedDataException {
        try {
            return draft.finish(blockCount);
        } catch (IllegalArgumentException e) {
            throw file.error(String.valueOf(e.getMessage()));
        }
    }

    /** Hands the value of {@code key}, if the file has it, to {@code parser}. */
    private void parse(String key, Consumer<String> parser) throws MalformedDataException {
        TextFile.Line line = fields.get(lower(key));
        if (line != null) {
            try {
                parser.accept(value(line));
            } catch (IllegalArgumentException e) {
                throw file.error(line.number(), String.valueOf(e.getMessage()));
            }
        }
    }

    private int number(TextFile.Line line, int max) throws MalformedDataException {
        try {
            return Draft.number("the value", value(line), max);
        } catch (IllegalArgumentException e) {
            throw file.error(line.number(), String.valueOf(e.getMessage()));
        }
    }

    private TextFile.Line required(String key) throws MalformedDataException {
        TextFile.Line line = fields.get(lower(key));
        if (line == null) {
            throw file.error("the line '" + key + ": ...' is missing");
        }
        return line;
    }

    private static String value(TextFile.Line line) {
        String content = line.content();
        return singleSpaced(content.substring(content.indexOf(':') + 1));
    }

    /** Unknown keys are ignored, so a block's must not pass for one over its spacing or a leading zero. */
    private static String keyOf(String text) {
        return NUMBERED.matcher(lower(singleSpaced(text))).replaceFirst("$1 ");
    }

    private static String singleSpaced(String text) {
        return BLANKS.matcher(text).replaceAll(" ").trim();
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
