package org.ccid4j.dump;

import java.util.Locale;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.TextFile;

/** Tells a file's format from its content. The extension only decides whose error a broken file gets. */
final class Formats {
    private static final int MAX_BINARY_LENGTH = 8192;

    private Formats() {}

    static Format of(String name, byte[] content) throws ReaderException {
        TextFile text = TextFile.decode(name, content);
        if (content.length == 0) {
            throw text.error("the file is empty");
        }
        if (text.isBinary()) {
            return binary(name, content);
        }
        String first = firstContent(text);
        String kind = announcedBy(first);
        return switch (kind.isEmpty() ? extension(name) : kind) {
            case "json" -> new ProxmarkJsonFormat(text);
            case "mct" -> new MctFormat(text);
            case "nfc" -> new FlipperFormat(text);
            case "eml" -> new EmlFormat(text);
            default -> {
                if (text.text().chars().anyMatch(c -> c > '~') && BinaryFormat.isClassicSize(content.length)) {
                    yield binary(name, content);
                }
                throw text.error("this is not a tag dump in a known format: .mfd, .bin, .eml, .mct, Proxmark .json or"
                        + " Flipper .nfc");
            }
        };
    }

    /** In lower case and without the dot; empty if there is none. */
    static String extension(String name) {
        int dot = name.lastIndexOf('.');
        return dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
    }

    static String firstContent(TextFile text) {
        for (TextFile.Line line : text.lines()) {
            String content = line.content();
            if (!content.isEmpty() && !content.startsWith("//")) {
                return content;
            }
        }
        return "";
    }

    /** The extension of the text format that starts with this line; empty if none does. */
    static String announcedBy(String firstLine) {
        if (firstLine.startsWith("{")) {
            return "json";
        }
        if (MctFormat.isHeading(firstLine)) {
            return "mct";
        }
        if (FlipperFormat.isFirstLine(firstLine)) {
            return "nfc";
        }
        try {
            int length = Cells.parse(firstLine).length();
            return length == ClassicImage.BLOCK_SIZE || length == UltralightImage.PAGE_SIZE ? "eml" : "";
        } catch (IllegalArgumentException notHex) {
            return "";
        }
    }

    private static Format binary(String name, byte[] content) throws ReaderException {
        if (content.length > MAX_BINARY_LENGTH) {
            throw BinaryFormat.notADump(name, content.length);
        }
        return new BinaryFormat(name, Cells.of(Bytes.of(content)));
    }
}
