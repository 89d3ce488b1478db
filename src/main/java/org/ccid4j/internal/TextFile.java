package org.ccid4j.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * A text file as people save it: UTF-8, UTF-16 or UTF-32, with LF, CRLF or CR line ends. Other bytes read as Latin-1,
 * which is harmless because our formats are ASCII outside their comments.
 */
public final class TextFile {
    public static final int MAX_BYTES = 16 * 1024 * 1024;

    private static final int SNIFFED_BYTES = 256;
    private static final String BYTE_ORDER_MARK = "\uFEFF";
    private static final String DOS_END_OF_FILE = "\u001A";

    private final String name;
    private final String text;

    private TextFile(String name, String text) {
        this.name = name;
        this.text = text;
    }

    /** A line without its line end, numbered from 1. */
    public record Line(int number, String text) {
        /** The text before any {@code #} comment, without the white space around it. */
        public String content() {
            int comment = text.indexOf('#');
            int start = 0;
            int end = comment < 0 ? text.length() : comment;
            while (start < end && isBlank(text.charAt(start))) {
                start++;
            }
            while (end > start && isBlank(text.charAt(end - 1))) {
                end--;
            }
            return text.substring(start, end);
        }

        private static boolean isBlank(char c) {
            return Character.isWhitespace(c) || Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT;
        }
    }

    public static TextFile read(Path file) throws IOException {
        return decode(file.toString(), readBytes(file));
    }

    /** All of a file, which may be a pipe or a device, unless it is longer than {@link #MAX_BYTES}. */
    public static byte[] readBytes(Path file) throws IOException {
        String name = file.toString();
        if (Files.isDirectory(file)) {
            throw new FileSystemException(name, null, "is a folder, not a file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > MAX_BYTES) {
                throw tooLarge(name);
            }
            return readBytes(name, in);
        } catch (NoSuchFileException e) {
            throw new NoSuchFileException(name, null, "no such file");
        } catch (AccessDeniedException e) {
            throw new AccessDeniedException(name, null, "no permission to read it");
        }
    }

    /** The rest of a stream, which stays open, unless it is longer than {@link #MAX_BYTES}. */
    public static byte[] readBytes(String name, InputStream in) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        byte[] buffer = new byte[8192];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            if (bytes.size() + count > MAX_BYTES) {
                throw tooLarge(name);
            }
            bytes.write(buffer, 0, count);
        }
        return bytes.toByteArray();
    }

    /** Decodes {@code bytes}; errors will call the file {@code name}. */
    public static TextFile decode(String name, byte[] bytes) {
        // Files that were joined have a mark at each seam, so all marks go.
        String text = characters(bytes).replace(BYTE_ORDER_MARK, "");
        if (text.endsWith(DOS_END_OF_FILE)) {
            text = text.substring(0, text.length() - 1);
        }
        return new TextFile(
                name, text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', '\n'));
    }

    public String name() {
        return name;
    }

    /** The whole text, with LF line ends. */
    public String text() {
        return text;
    }

    /** Whether the file holds control characters that no editor would have put there. */
    public boolean isBinary() {
        return text.chars().anyMatch(c -> c < ' ' && c != '\t' && c != '\n' && c != '\f');
    }

    /** Every line. They are cut as they are asked for, so a file of bare line ends costs no memory. */
    public Iterable<Line> lines() {
        return LineIterator::new;
    }

    /** An error that names this file and a line of it. */
    public MalformedDataException error(int lineNumber, String problem) {
        return new MalformedDataException(Text.printable(name + ", line " + lineNumber + ": " + problem));
    }

    /** An error that names this file. */
    public MalformedDataException error(String problem) {
        return new MalformedDataException(Text.printable(name + ": " + problem));
    }

    private static MalformedDataException tooLarge(String name) {
        return new MalformedDataException(Text.printable(name) + ": the file is over the limit of 16 MB");
    }

    private static String characters(byte[] bytes) {
        Bytes start = Bytes.copyOfRange(bytes, 0, Math.min(bytes.length, SNIFFED_BYTES));
        if (start.startsWith(Bytes.of(0xFF, 0xFE, 0, 0))) {
            return new String(bytes, Charset.forName("UTF-32LE"));
        }
        if (start.startsWith(Bytes.of(0, 0, 0xFE, 0xFF))) {
            return new String(bytes, Charset.forName("UTF-32BE"));
        }
        if (start.startsWith(Bytes.of(0xFF, 0xFE)) || isUnmarkedUtf16(start, 1)) {
            return new String(bytes, UTF_16LE);
        }
        if (start.startsWith(Bytes.of(0xFE, 0xFF)) || isUnmarkedUtf16(start, 0)) {
            return new String(bytes, UTF_16BE);
        }
        int from = start.startsWith(Bytes.of(0xEF, 0xBB, 0xBF)) ? 3 : 0;
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes, from, bytes.length - from))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            return new String(bytes, from, bytes.length - from, ISO_8859_1);
        }
    }

    /** ASCII in UTF-16 has a zero in every high byte, and 8-bit text has no zeros at all. */
    private static boolean isUnmarkedUtf16(Bytes start, int highByte) {
        int surplus = 0;
        for (int i = 0; i < start.length(); i++) {
            if (start.get(i) == 0) {
                surplus += i % 2 == highByte ? 1 : -2;
            }
        }
        return surplus > start.length() / 16;
    }

    private final class LineIterator implements Iterator<Line> {
        private int position;
        private int number;

        @Override
        public boolean hasNext() {
            return position < text.length();
        }

        @Override
        public Line next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            int lineEnd = text.indexOf('\n', position);
            int end = lineEnd < 0 ? text.length() : lineEnd;
            Line line = new Line(++number, text.substring(position, end));
            position = end + 1;
            return line;
        }
    }
}
