package org.ccid4j.sim;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** The ACR1222L's display (manual 1.03, section 6.14). Beside the pixels it keeps the text that drew them. */
final class Lcd {
    static final int COLUMNS = 16;
    static final int HEIGHT = 32;

    // By P1.
    private static final int CLEAR = 0x60;
    private static final int BACKLIGHT = 0x64;
    private static final int TEXT = 0x68;
    private static final int GB_TEXT = 0x69;
    private static final int GRAPHIC = 0x6A;
    private static final int CONTRAST = 0x6C;
    private static final int SCROLL = 0x6D;
    private static final int PAUSE_SCROLLING = 0x6E;
    private static final int STOP_SCROLLING = 0x6F;
    private static final Set<Integer> COMMANDS =
            Set.of(CLEAR, BACKLIGHT, TEXT, GB_TEXT, GRAPHIC, CONTRAST, SCROLL, PAUSE_SCROLLING, STOP_SCROLLING);

    private static final int BOLD = 0x01;
    private static final int SET_A = 0x00;
    private static final int SET_B = 0x10;
    private static final int SET_C = 0x20;
    private static final int ROW_SHIFT = 5;
    private static final int COLUMN_MASK = 0x1F;
    private static final int CELL = 8;
    private static final int ROWS = HEIGHT / CELL;
    private static final int MAX_GRAPHIC = 128;
    private static final int MAX_CONTRAST = 0x0F;
    private static final String UNKNOWN = "\uFFFD";

    /** An area of 8 x 8 pixels. A larger character leaves its text in the top left one. */
    private record Cell(String text, boolean small) {}

    private static final Cell BLANK = new Cell(" ", false);

    private final byte[] pixels = new byte[COLUMNS * HEIGHT];
    private final Cell[] cells = new Cell[COLUMNS * ROWS];
    private SimulatedScreen.Scrolling scrolling = SimulatedScreen.Scrolling.STOPPED;
    private boolean backlight;
    private int contrast = 8;

    Lcd() {
        Arrays.fill(cells, BLANK);
    }

    /** Answers a command of class FF, or gives null if it is not for the display. */
    @Nullable
    Outcome execute(Bytes command) {
        int option = command.get(1);
        int p1 = command.get(2);
        // With any other INS these are commands for a tag.
        if (!COMMANDS.contains(p1) || option > (SET_B | SET_C | BOLD)) {
            return null;
        }
        if (!AcsFirmware.isCounted(command)) {
            return AcsFirmware.status(false);
        }
        int p2 = command.get(3);
        Bytes data = command.slice(AcsFirmware.HEADER);
        boolean bold = (option & BOLD) != 0;
        return AcsFirmware.status(
                switch (p1) {
                    case TEXT -> text(option & ~BOLD, bold, p2, data);
                    case GB_TEXT -> option <= BOLD && gbText(bold, p2, data);
                    case GRAPHIC -> option == 0 && graphic(p2, data);
                    case SCROLL -> option == 0 && p2 == 0 && scroll(data);
                    default -> option == 0 && data.isEmpty() && control(p1, p2);
                });
    }

    void powerCycle() {
        clear();
        scrolling = SimulatedScreen.Scrolling.STOPPED;
        backlight = false;
    }

    SimulatedScreen snapshot() {
        int step = Arrays.stream(cells).anyMatch(Cell::small) ? 1 : 2;
        List<String> lines = new ArrayList<>();
        for (int row = 0; row < ROWS; row += step) {
            StringBuilder line = new StringBuilder();
            for (int column = 0; column < COLUMNS; column++) {
                line.append(cells[row * COLUMNS + column].text());
            }
            lines.add(line.toString().stripTrailing());
        }
        return new SimulatedScreen(lines, Bytes.of(pixels), backlight, contrast, scrolling);
    }

    private boolean control(int command, int value) {
        if (command == BACKLIGHT && (value == 0x00 || value == 0xFF)) {
            backlight = value != 0;
        } else if (command == CONTRAST && value <= MAX_CONTRAST) {
            contrast = value;
        } else if (value != 0) {
            return false;
        } else if (command == CLEAR) {
            clear();
        } else if (command == STOP_SCROLLING) {
            scrolling = SimulatedScreen.Scrolling.STOPPED;
        } else if (scrolling == SimulatedScreen.Scrolling.RUNNING) {
            scrolling = SimulatedScreen.Scrolling.PAUSED;
        }
        return true;
    }

    private void clear() {
        Arrays.fill(pixels, (byte) 0);
        Arrays.fill(cells, BLANK);
    }

    private boolean text(int set, boolean bold, int position, Bytes text) {
        boolean small = set == SET_C;
        int row = position >> ROW_SHIFT;
        int start = position & COLUMN_MASK;
        boolean fits = row < ROWS && (small || row % 2 == 0) && start < COLUMNS && text.length() <= COLUMNS;
        if (!fits || (set != SET_A && set != SET_B && !small)) {
            return false;
        }
        for (int i = 0; i < text.length() && start + i < COLUMNS; i++) {
            put(row, start + i, new Cell(decode(text.get(i), set), small), LcdFont.glyph(text.get(i), bold));
        }
        return true;
    }

    /** ASCII may be mixed in, with 00 as a filler. */
    private boolean gbText(boolean bold, int position, Bytes text) {
        int row = position >> ROW_SHIFT;
        int start = 2 * (position & COLUMN_MASK);
        if ((row != 0 && row != 2) || start >= COLUMNS || text.length() > COLUMNS || text.length() % 2 != 0) {
            return false;
        }
        int i = 0;
        while (i < text.length() && start + i < COLUMNS) {
            if (text.get(i) >= 0x80 && i + 1 < text.length() && start + i + 1 < COLUMNS) {
                String character = new String(text.slice(i, i + 2).toArray(), Charset.forName("GB2312"));
                put(row, start + i, new Cell(character, false), LcdFont.WIDE_BOX_LEFT);
                put(row, start + i + 1, new Cell("", false), LcdFont.WIDE_BOX_RIGHT);
                i += 2;
            } else {
                int code = text.get(i) == 0 ? ' ' : text.get(i);
                put(row, start + i, new Cell(decode(code, SET_B), false), LcdFont.glyph(code, bold));
                i++;
            }
        }
        return true;
    }

    private boolean graphic(int row, Bytes data) {
        int start = row * COLUMNS;
        if (data.isEmpty() || data.length() > MAX_GRAPHIC || start + data.length() > pixels.length) {
            return false;
        }
        data.copyTo(pixels, start);
        for (int i = start; i < start + data.length(); i++) {
            cells[i / COLUMNS / CELL * COLUMNS + i % COLUMNS] = BLANK;
        }
        return true;
    }

    /** The six bytes are x, y, width, height, speed and direction. */
    private boolean scroll(Bytes area) {
        if (area.length() != 6
                || !spans(area.get(0), area.get(2), COLUMNS)
                || !spans(area.get(1), area.get(3), HEIGHT)
                || area.get(5) > 3) {
            return false;
        }
        scrolling = SimulatedScreen.Scrolling.RUNNING;
        return true;
    }

    private static boolean spans(int start, int size, int limit) {
        return size > 0 && start + size <= limit;
    }

    private void put(int row, int column, Cell cell, Bytes glyph) {
        int scale = cell.small() ? 1 : 2;
        for (int y = 0; y < CELL * scale; y++) {
            pixels[(row * CELL + y) * COLUMNS + column] = (byte) glyph.get(y / scale);
        }
        cells[(row + scale - 1) * COLUMNS + column] = BLANK;
        cells[row * COLUMNS + column] = cell;
    }

    /** Beyond ASCII, only set A resembles a known code page. */
    private static String decode(int code, int set) {
        if (LcdFont.has(code)) {
            return Character.toString(code);
        }
        return set == SET_A && code >= 0xA0
                ? new String(new byte[] {(byte) code}, Charset.forName("ISO-8859-15"))
                : UNKNOWN;
    }
}
