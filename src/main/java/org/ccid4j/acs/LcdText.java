package org.ccid4j.acs;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** Turns text into the display's commands (ACR1222L manual, sections 6.14.2 and 6.14.3). */
final class LcdText {
    static final int COLUMNS = 16;

    private static final int TEXT = 0x68;
    private static final int GB_TEXT = 0x69;
    private static final int BOLD = 0x01;

    /** The positions of all lines together, whether there are two or four. */
    private static final int POSITIONS = 0x80;

    private static final int FIRST_LATIN_CODE = 0xA0;
    private static final int FIRST_GB_CODE = 0xA1;
    private static final Bytes SPACE = Bytes.of(' ');

    private final LcdFont font;
    private final boolean bold;

    LcdText(LcdFont font, boolean bold) {
        this.font = font;
        this.bold = bold;
    }

    /** All of a line: the text, and spaces up to the edge. */
    List<Bytes> wholeLine(int line, String text) {
        List<Bytes> cells = cells(0, text);
        cells.addAll(Collections.nCopies(COLUMNS - width(cells), SPACE));
        return commands(line, 0, cells);
    }

    List<Bytes> at(int line, int column, String text) {
        checkPosition(line, column);
        return commands(line, column, cells(column, text));
    }

    Bytes codesAt(int line, int column, Bytes codes) {
        checkPosition(line, column);
        Limits.sized("the codes at column " + column, codes, 1, COLUMNS - column);
        if (font == LcdFont.GB && (column % 2 != 0 || codes.length() % 2 != 0)) {
            throw new IllegalArgumentException("GB codes come in pairs, and start in an even column");
        }
        return command(font == LcdFont.GB, line, column, codes);
    }

    private void checkPosition(int line, int column) {
        Limits.inRange("the line in font " + font, line, 0, font.lines() - 1);
        Limits.inRange("the column", column, 0, COLUMNS - 1);
    }

    /** The code of each character: one byte a column. */
    private List<Bytes> cells(int firstColumn, String text) {
        List<Bytes> cells = new ArrayList<>();
        int column = firstColumn;
        // Some systems write an accented letter as two characters.
        for (int character :
                Normalizer.normalize(text, Normalizer.Form.NFC).codePoints().toArray()) {
            Bytes code = encode(character);
            if (code.length() == 2 && column % 2 != 0) {
                cells.add(SPACE);
                column++;
            }
            cells.add(code);
            column += code.length();
        }
        if (column > COLUMNS) {
            throw new IllegalArgumentException("the display has " + COLUMNS + " columns, and '" + Text.printable(text)
                    + "' needs " + column + (firstColumn == 0 ? "" : " when it starts at column " + firstColumn));
        }
        return cells;
    }

    private Bytes encode(int character) {
        if (character >= ' ' && character <= '~') {
            return Bytes.of(character);
        }
        String text = new String(Character.toChars(character));
        Bytes latin = font == LcdFont.A ? encode(text, "ISO-8859-15") : Bytes.EMPTY;
        if (latin.length() == 1 && latin.get(0) >= FIRST_LATIN_CODE) {
            return latin;
        }
        boolean takesGb = font == LcdFont.A || font == LcdFont.GB;
        Bytes gb = takesGb ? encode(text, "GB2312") : Bytes.EMPTY;
        // Android answers with GBK, whose additions have lower codes.
        if (gb.length() == 2 && Math.min(gb.get(0), gb.get(1)) >= FIRST_GB_CODE) {
            return gb;
        }
        String repertoire =
                switch (font) {
                    case A -> "it has ASCII, ISO 8859-15 and GB 2312";
                    case B -> "font B has only ASCII";
                    case C -> "font C, the one with four lines, has only ASCII";
                    case GB -> "GB mode has only ASCII and GB 2312";
                };
        throw new IllegalArgumentException("the display cannot show '" + Text.printable(text) + "' (U+"
                + Text.hex(character, 4) + "): " + repertoire);
    }

    /** A character that the charset lacks becomes a question mark, which no caller takes. */
    private static Bytes encode(String character, String charset) {
        return Charset.isSupported(charset) ? Bytes.of(character.getBytes(Charset.forName(charset))) : Bytes.EMPTY;
    }

    /** A command for each run of narrow or wide characters, since the manual does not promise that GB mode has ASCII. */
    private List<Bytes> commands(int line, int firstColumn, List<Bytes> cells) {
        List<Bytes> commands = new ArrayList<>();
        int column = firstColumn;
        Bytes run = Bytes.EMPTY;
        for (int i = 0; i < cells.size(); i++) {
            int width = cells.get(i).length();
            run = run.concat(cells.get(i));
            if (i + 1 == cells.size() || cells.get(i + 1).length() != width) {
                commands.add(command(width == 2, line, column, run));
                column += run.length();
                run = Bytes.EMPTY;
            }
        }
        return commands;
    }

    private Bytes command(boolean gb, int line, int column, Bytes codes) {
        int position = line * (POSITIONS / font.lines()) + (gb ? column / 2 : column);
        return ReaderChannel.pseudoApdu(font.selector() | (bold ? BOLD : 0), gb ? GB_TEXT : TEXT, position, codes);
    }

    private static int width(List<Bytes> cells) {
        return cells.stream().mapToInt(Bytes::length).sum();
    }
}
