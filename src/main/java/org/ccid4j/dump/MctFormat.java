package org.ccid4j.dump;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.TextFile;

/** .mct, of MifareClassicTool: a heading for each sector, then its blocks as hex with {@code --} for unknown bytes. */
final class MctFormat implements Format {
    private static final String HEADING = "+Sector";

    private final TextFile file;
    private final Draft draft = new Draft(ClassicImage.BLOCK_SIZE);
    private final Map<Integer, TextFile.Line> linesOfBlocks = new HashMap<>();
    private final BitSet sectorsSeen = new BitSet();
    private int sector = -1;
    private int nextBlock;
    private int headingLine;

    MctFormat(TextFile file) throws MalformedDataException {
        this.file = file;
        for (TextFile.Line line : file.lines()) {
            try {
                parse(line);
            } catch (IllegalArgumentException e) {
                throw file.error(line.number(), String.valueOf(e.getMessage()));
            }
        }
        requireWholeSector();
    }

    static boolean isHeading(String content) {
        return content.regionMatches(true, 0, HEADING, 0, HEADING.length());
    }

    /** Unknown sectors are written too, so that the size is kept and Proxmark, which counts lines, stays in step. */
    static byte[] write(ClassicImage image) {
        StringBuilder text = new StringBuilder();
        for (int sector = 0; sector < image.sectorCount(); sector++) {
            text.append(sectorText(image, sector));
        }
        return text.toString().getBytes(UTF_8);
    }

    @Override
    public TagImage read() throws MalformedDataException {
        if (sectorsSeen.isEmpty()) {
            throw file.error("the file holds no sectors");
        }
        return draft.finish();
    }

    @Override
    public byte[] updated(TagImage image) {
        LineEdits edits = new LineEdits(file);
        linesOfBlocks.forEach((block, line) -> {
            if (!image.cellsOf(block).equals(draft.block(block))) {
                edits.replace(line, image.hex(block));
            }
        });
        ClassicImage classic = (ClassicImage) image;
        for (int absent = 0; absent < classic.sectorCount(); absent++) {
            Cells cells = image.cells.slice(
                    ClassicImage.firstBlock(absent) * ClassicImage.BLOCK_SIZE,
                    ClassicImage.firstBlock(absent + 1) * ClassicImage.BLOCK_SIZE);
            if (!sectorsSeen.get(absent) && !cells.isAllUnknown()) {
                edits.append(sectorText(classic, absent));
            }
        }
        return edits.apply();
    }

    private static String sectorText(ClassicImage image, int sector) {
        StringBuilder text = new StringBuilder(HEADING + ": " + sector + "\n");
        for (int block = ClassicImage.firstBlock(sector); block <= image.trailer(sector); block++) {
            text.append(image.hex(block)).append('\n');
        }
        return text.toString();
    }

    private void parse(TextFile.Line line) throws MalformedDataException {
        String content = line.content();
        if (content.isEmpty()) {
            return;
        }
        if (isHeading(content)) {
            startSector(line);
        } else if (sector < 0) {
            throw new IllegalArgumentException("expected a heading such as '+Sector: 0'");
        } else if (nextBlock == endOfSector()) {
            throw new IllegalArgumentException("sector " + sector + " has more than its " + sectorSize() + " blocks");
        } else if (content.startsWith("*")) {
            // The app's note for a sector that it could not read.
            while (nextBlock < endOfSector()) {
                draft.setBlock(nextBlock++, Cells.unknown(ClassicImage.BLOCK_SIZE));
            }
        } else {
            linesOfBlocks.put(nextBlock, line);
            draft.addBlock(nextBlock++, content);
        }
    }

    private void startSector(TextFile.Line line) throws MalformedDataException {
        requireWholeSector();
        String number = line.content().substring(HEADING.length()).replace(':', ' ');
        sector = Draft.number("the sector", number, ClassicImage.MAX_SECTORS - 1);
        if (sectorsSeen.get(sector)) {
            throw new IllegalArgumentException("sector " + sector + " appears twice");
        }
        sectorsSeen.set(sector);
        nextBlock = ClassicImage.firstBlock(sector);
        headingLine = line.number();
    }

    private void requireWholeSector() throws MalformedDataException {
        if (sector >= 0 && nextBlock < endOfSector()) {
            int found = nextBlock - ClassicImage.firstBlock(sector);
            throw file.error(headingLine, "sector " + sector + " has " + found + " of its " + sectorSize() + " blocks");
        }
    }

    private int endOfSector() {
        return ClassicImage.firstBlock(sector + 1);
    }

    private int sectorSize() {
        return endOfSector() - ClassicImage.firstBlock(sector);
    }
}
