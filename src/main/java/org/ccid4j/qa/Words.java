package org.ccid4j.qa;

import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;

/** The words of one statement, which may span lines, and the values that they spell. Errors never quote hex. */
final class Words {
    static final String ARROW = "=>";

    /** The longest CCID message. */
    private static final int MAX_BYTES = 65_554;

    private static final int MAX_WORDS = 4 * MAX_BYTES;
    private static final Duration MAX_TIME = Duration.ofDays(1);
    private static final Pattern TIME = Pattern.compile("([0-9]{1,9}(?:\\.[0-9]{1,6})?)(ms|s|min)");
    private static final Pattern NUMBER = Pattern.compile("[0-9.]+");
    private static final Pattern WILD_DIGITS = Pattern.compile("[0-9a-f?]+");
    private static final Set<String> ENDS_OF_HEX = Set.of(ARROW, "within", "|");

    private final String file;
    private final List<Word> words = new ArrayList<>();
    private int next;

    private record Word(String text, int line, int column) {}

    Words(String file) {
        this.file = file;
    }

    static MalformedDataException error(String file, int line, String problem) {
        return new MalformedDataException(Text.printable(file + ", line " + line + ": " + problem));
    }

    /** Adds the words of {@code text}, which starts at index {@code offset} of its line. */
    void add(String text, int line, int offset) throws MalformedDataException {
        int start = 0;
        while (start < text.length()) {
            int end = start + Math.max(1, symbolLength(text, start));
            if (!isSeparator(text.charAt(start))) {
                while (symbolLength(text, start) == 0 && end < text.length() && !endsWord(text, end)) {
                    end++;
                }
                words.add(new Word(text.substring(start, end).toLowerCase(Locale.ROOT), line, offset + start + 1));
            }
            if (words.size() > MAX_WORDS) {
                throw error(file, line, "the command is longer than " + MAX_BYTES + " bytes");
            }
            start = end;
        }
    }

    boolean isEmpty() {
        return words.isEmpty();
    }

    /** Where the statement starts. */
    int line() {
        return words.get(0).line();
    }

    /** The next word in lower case, or "" at the end. */
    String peek() {
        return next < words.size() ? words.get(next).text() : "";
    }

    /** Steps over the next word if it is {@code word}. */
    boolean take(String word) {
        boolean found = peek().equals(word);
        next += found ? 1 : 0;
        return found;
    }

    String word(String expected) throws MalformedDataException {
        if (peek().isEmpty()) {
            throw error("expected " + expected);
        }
        return words.get(next++).text();
    }

    /** Steps over everything before any expectation. */
    void skipCommand() {
        while (!atEndOfHex()) {
            next++;
        }
    }

    boolean atEndOfHex() {
        return peek().isEmpty() || ENDS_OF_HEX.contains(peek());
    }

    Bytes hex() throws MalformedDataException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        while (!atEndOfHex()) {
            bytes.writeBytes(hexWord().toArray());
        }
        if (bytes.size() == 0 || bytes.size() > MAX_BYTES) {
            throw error("expected 1 to " + MAX_BYTES + " bytes of hex");
        }
        return Bytes.of(bytes.toByteArray());
    }

    BytePattern pattern() throws MalformedDataException {
        if (take("empty")) {
            return new BytePattern("");
        }
        StringBuilder digits = new StringBuilder();
        while (!atEndOfHex()) {
            if (take("*")) {
                digits.append(BytePattern.ANY_RUN);
            } else if (!peek().contains("?")) {
                digits.append(hexWord());
            } else if (WILD_DIGITS.matcher(peek()).matches() && peek().length() % 2 == 0) {
                digits.append(word("a pattern").toUpperCase(Locale.ROOT));
            } else {
                throw error("a byte takes two hex digits, and ? stands for one of them");
            }
        }
        if (digits.isEmpty() || digits.length() > 2 * MAX_BYTES) {
            throw error("expected a response of at most " + MAX_BYTES + " bytes, such as * 9000, or the word empty");
        }
        return new BytePattern(digits.toString());
    }

    long count(long limit) throws MalformedDataException {
        long count = peek().matches("[0-9]{1,18}") ? Long.parseLong(peek()) : 0;
        if (count < 1 || count > limit) {
            throw error("expected a number from 1 to " + limit);
        }
        next++;
        return count;
    }

    Duration time() throws MalformedDataException {
        boolean apart = NUMBER.matcher(peek()).matches() && next + 1 < words.size();
        Matcher time = TIME.matcher(peek() + (apart ? words.get(next + 1).text() : ""));
        if (!time.matches()) {
            throw error("expected a time with its unit, such as 50ms, 1.5s or 2min");
        }
        long millisPerUnit =
                switch (time.group(2)) {
                    case "ms" -> 1;
                    case "s" -> 1000;
                    default -> 60_000;
                };
        BigDecimal millis = new BigDecimal(time.group(1)).multiply(BigDecimal.valueOf(millisPerUnit));
        if (millis.compareTo(BigDecimal.valueOf(MAX_TIME.toMillis())) > 0) {
            throw error("a time is at most 24 hours");
        }
        next += apart ? 2 : 1;
        return Duration.ofNanos(millis.movePointRight(6).longValue());
    }

    void requireEnd() throws MalformedDataException {
        if (next < words.size()) {
            throw error("expected the end of the line; a comment starts with #");
        }
    }

    /** An error at the next word, or just behind the last. */
    MalformedDataException error(String problem) {
        Word word = words.get(Math.min(next, words.size() - 1));
        int column = word.column() + (next < words.size() ? 0 : word.text().length());
        return new MalformedDataException(
                Text.printable(file + ", line " + word.line() + ", column " + column + ": " + problem));
    }

    /** An error about the statement as a whole. */
    MalformedDataException errorInStatement(String problem) {
        return error(file, line(), problem);
    }

    private Bytes hexWord() throws MalformedDataException {
        try {
            Bytes bytes = Bytes.hex(peek());
            next++;
            return bytes;
        } catch (IllegalArgumentException e) {
            if (peek().matches("[0-9a-f]+")) {
                throw error("hex takes two digits a byte, but this group has " + peek().length());
            }
            throw error(next == 0 ? "expected hex, or one of " + ScriptParser.KEYWORDS : "this is not hex");
        }
    }

    private static boolean endsWord(String text, int index) {
        return isSeparator(text.charAt(index)) || symbolLength(text, index) > 0;
    }

    private static int symbolLength(String text, int index) {
        return text.startsWith(ARROW, index) ? 2 : text.charAt(index) == '|' || text.charAt(index) == '*' ? 1 : 0;
    }

    private static boolean isSeparator(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == ',' || c == ':';
    }
}
