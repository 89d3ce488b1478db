package org.ccid4j.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,false",
        "UTF-16LE,true",
        "UTF-16BE,false",
        "UTF-16BE,true",
        "UTF-32LE,true",
        "UTF-32BE,true",
        "ISO-8859-1,false"
    })
    void decode_anyEncodingAndLineEnd_givesTheSameLines(String charset, boolean mark) {
        for (String end : List.of("\n", "\r\n", "\r")) {
            String text = (mark ? "\uFEFF" : "") + "# clé" + end + end + " A0B1\t# note" + end;
            List<TextFile.Line> lines = new ArrayList<>();
            TextFile.decode("f", text.getBytes(Charset.forName(charset)))
                    .lines()
                    .forEach(lines::add);

            assertEquals(
                    List.of(
                            new TextFile.Line(1, "# clé"),
                            new TextFile.Line(2, ""),
                            new TextFile.Line(3, " A0B1\t# note")),
                    lines);
            assertEquals("A0B1", lines.get(2).content());
        }
    }

    @Test
    void read_overTheLimit_isRefused() throws IOException {
        Path file = folder.resolve("huge");
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(TextFile.MAX_BYTES + 1);
        }
        assertEquals(
                file + ": the file is over the limit of 16 MB",
                assertThrows(MalformedDataException.class, () -> TextFile.read(file))
                        .getMessage());
    }

    @Test
    void read_endlessStream_isRefused() {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 0;
            }

            @Override
            public int read(byte[] buffer, int offset, int length) {
                return length;
            }
        };
        assertThrows(MalformedDataException.class, () -> TextFile.readBytes("pipe", endless));
    }

    @Test
    void read_missingFileOrFolder_saysWhich() {
        Path missing = folder.resolve("missing");
        assertEquals(
                missing + ": no such file",
                assertThrows(IOException.class, () -> TextFile.read(missing)).getMessage());
        assertEquals(
                folder + ": is a folder, not a file",
                assertThrows(IOException.class, () -> TextFile.read(folder)).getMessage());
    }

    @Test
    void write_throughALinkToAPublicFile_leavesOnePrivateFile() throws IOException {
        Path file = Files.writeString(folder.resolve("file"), "old");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
        Path link = Files.createSymbolicLink(folder.resolve("link"), file);

        PrivateFile.write(link, new byte[] {'n'});

        assertEquals("n", Files.readString(file));
        assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(List.of(file, link), files.sorted().toList());
        }
    }
}
