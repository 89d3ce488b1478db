package org.ccid4j.dump;

import java.util.Locale;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.TextFile;

/** Tells a file's format from its content. The extension only decides whose error a broken file gets. */
final class Formats {
    private static final int MAX_BINARY_LENGTH = 8192;
    private static final int SNIFFED_LINES = 20;
    private static final int ESCAPE = 0x1B;

    /** An Ultralight's memory can be nearly all text, but not its first 16 bytes. */
    private static final int ULTRALIGHT_HEAD = 16;

    /** A line of hex, or a name and its value. */
    private static final Pattern TEXT_LINE = Pattern.compile("[\\p{XDigit} ]{8,}|[\\w \"+]{1,30}:[ -~]*");

    private Formats() {}

    static Format of(String name, byte[] content) throws ReaderException {
        TextFile text = TextFile.decode(name, content);
        if (content.length == 0) {
            throw text.error("the file is empty");
        }
        if (text.isBinary()) {
            requireNoStrayControl(text);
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
                // A binary dump need hold no control character, and some read as UTF-16.
                boolean sized = BinaryFormat.isClassicSize(content.length)
                        && text.text().chars().anyMatch(c -> c > '~');
                if ((sized || BinaryFormat.holdsUltralightUid(content)) && !isMostlyTextLines(text)) {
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

    /** A list or text dump with a stray control character must not pass for binary because its size happens to fit. */
    static void requireNoStrayControl(TextFile text) throws MalformedDataException {
        if (!text.isBinary() || !isMostlyTextLines(text) || startsAsBinary(text.text())) {
            return;
        }
        for (TextFile.Line line : text.lines()) {
            if (line.text().chars().anyMatch(Formats::isControl)) {
                throw text.error(line.number(), "a control character, such as a colour code, is in the text");
            }
        }
    }

    private static boolean isMostlyTextLines(TextFile text) {
        String all = text.text();
        if (all.chars().filter(c -> isControl(c) || c > '~').count() > all.length() / 5) {
            return false;
        }
        for (TextFile.Line line : text.lines()) {
            if (line.number() <= SNIFFED_LINES
                    && TEXT_LINE.matcher(line.content()).matches()) {
                return true;
            }
        }
        return false;
    }

    private static boolean startsAsBinary(String text) {
        return text.chars()
                        .limit(ULTRALIGHT_HEAD)
                        .filter(c -> isControl(c) && c != ESCAPE)
                        .count()
                > 1;
    }

    private static boolean isControl(int c) {
        return c < ' ' && c != '\t' && c != '\n' && c != '\f';
    }

    private static Format binary(String name, byte[] content) throws ReaderException {
        if (content.length > MAX_BINARY_LENGTH) {
            throw BinaryFormat.notADump(name, content.length);
        }
        return new BinaryFormat(name, Cells.of(Bytes.of(content)));
    }
}
