package org.ccid4j.dump;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.TextFile;

/** .eml: the binary format as hex, one block a line. */
final class EmlFormat implements Format {
    private static final int MAX_LINES = 2 * UltralightImage.MAX_PAGES;

    private final TextFile file;
    private final List<TextFile.Line> lines = new ArrayList<>();
    private final Cells content;
    private final int width;

    EmlFormat(TextFile file) throws MalformedDataException {
        this.file = file;
        List<Cells> rows = new ArrayList<>();
        for (TextFile.Line line : file.lines()) {
            if (!line.content().isEmpty()) {
                rows.add(parse(line, rows));
                lines.add(line);
            }
        }
        if (rows.isEmpty()) {
            throw file.error("the file holds no blocks");
        }
        width = rows.get(0).length();
        Cells all = Cells.unknown(width * rows.size());
        for (int row = 0; row < rows.size(); row++) {
            all = all.with(row * width, rows.get(row));
        }
        content = all;
    }

    @Override
    public TagImage read() throws MalformedDataException {
        if (width == UltralightImage.PAGE_SIZE) {
            return new BinaryFormat(file.name(), content).readUltralight();
        }
        if (!ClassicImage.BLOCK_COUNTS.contains(lines.size())) {
            throw file.error(
                    lines.get(lines.size() - 1).number(),
                    "the file ends after " + lines.size() + " blocks, but a MIFARE Classic has 20, 64, 128 or 256");
        }
        return new ClassicImage(content, Map.of());
    }

    @Override
    public byte[] updated(TagImage image) throws MalformedDataException {
        Cells updated = new BinaryFormat(file.name(), content).updatedCells(image);
        LineEdits edits = new LineEdits(file);
        for (int row = 0; row < lines.size(); row++) {
            Cells cells = updated.slice(row * width, (row + 1) * width);
            if (!cells.equals(content.slice(row * width, (row + 1) * width))) {
                edits.replace(lines.get(row), cells.toString());
            }
        }
        return edits.apply();
    }

    private Cells parse(TextFile.Line line, List<Cells> earlier) throws MalformedDataException {
        if (earlier.size() == MAX_LINES) {
            throw file.error(line.number(), "no tag has this many blocks");
        }
        try {
            if (!earlier.isEmpty()) {
                return Cells.parse(line.content(), earlier.get(0).length());
            }
            Cells first = Cells.parse(line.content());
            if (first.length() != ClassicImage.BLOCK_SIZE && first.length() != UltralightImage.PAGE_SIZE) {
                throw file.error(line.number(), "expected a block of 16 bytes or a page of 4, found " + first.length());
            }
            return first;
        } catch (IllegalArgumentException e) {
            throw file.error(line.number(), String.valueOf(e.getMessage()));
        }
    }
}
