package org.ccid4j.dump;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.TextFile;

/** Reads lists of MIFARE Classic keys. */
public final class KeyFiles {
    /** Proxmark's key file has two keys for each sector of a Mini, 1K, 1K EV1, 2K or 4K. */
    private static final Set<Integer> BINARY_KEY_COUNTS = Set.of(10, 32, 36, 64, 80);

    private KeyFiles() {}

    /**
     * The keys in a text file of one key a line (.keys, .dic), in Proxmark's binary key file, or in the trailers of a
     * MIFARE Classic dump. Each comes once, in the order of the file.
     *
     * @throws MalformedDataException if a line is no key, or the file has none or is over 16 MB
     */
    public static List<Bytes> read(Path file) throws IOException {
        return parse(file.toString(), TextFile.readBytes(file));
    }

    static List<Bytes> parse(String name, byte[] content) throws ReaderException {
        TextFile text = TextFile.decode(name, content);
        Formats.requireNoStrayControl(text);
        Set<Bytes> keys;
        if (isBinaryKeyFile(text, content)) {
            keys = new LinkedHashSet<>();
            for (int from = 0; from < content.length; from += ClassicImage.KEY_LENGTH) {
                keys.add(Bytes.copyOfRange(content, from, from + ClassicImage.KEY_LENGTH));
            }
        } else if (text.isBinary() || isTextDump(text)) {
            keys = Formats.of(text.name(), content).read() instanceof ClassicImage image ? image.keys() : Set.of();
        } else {
            keys = parseLines(text);
        }
        if (keys.isEmpty()) {
            throw text.error("the file holds no MIFARE Classic keys");
        }
        return List.copyOf(keys);
    }

    /** A file of transport keys is all FF, so it need not have a control character. */
    private static boolean isBinaryKeyFile(TextFile text, byte[] content) {
        return content.length % ClassicImage.KEY_LENGTH == 0
                && BINARY_KEY_COUNTS.contains(content.length / ClassicImage.KEY_LENGTH)
                && (text.isBinary() || Formats.firstContent(text).chars().anyMatch(c -> c > 0xA0));
    }

    /** A first key of the wrong length looks like an .eml file, and deserves an error about keys. */
    private static boolean isTextDump(TextFile text) {
        String format = Formats.announcedBy(Formats.firstContent(text));
        return format.equals("eml") ? Formats.extension(text.name()).equals(format) : !format.isEmpty();
    }

    private static Set<Bytes> parseLines(TextFile text) throws MalformedDataException {
        Set<Bytes> keys = new LinkedHashSet<>();
        for (TextFile.Line line : text.lines()) {
            Bytes key;
            try {
                key = Bytes.hex(line.content());
            } catch (IllegalArgumentException e) {
                throw text.error(line.number(), String.valueOf(e.getMessage()));
            }
            if (key.length() == ClassicImage.KEY_LENGTH) {
                keys.add(key);
            } else if (!key.isEmpty()) {
                throw text.error(line.number(), "a key has 12 hex digits, not " + 2 * key.length());
            }
        }
        return keys;
    }
}
