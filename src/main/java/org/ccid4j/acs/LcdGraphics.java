package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;

/** The commands that turn one picture on the display into another (ACR1222L manual, section 6.14.4). */
final class LcdGraphics {
    private static final int GRAPHIC = 0x6A;
    private static final int ROWS_PER_COMMAND = 8;
    private static final int TILE_SIDE = 16;
    private static final int TILE_ROW_SIZE = TILE_SIDE / Byte.SIZE;
    private static final int LOWER_TILES = 0x40;

    private LcdGraphics() {}

    static List<Bytes> changedRows(LcdImage shown, LcdImage wanted) {
        List<Bytes> commands = new ArrayList<>();
        int y = 0;
        while (y < LcdImage.HEIGHT) {
            int first = y;
            Bytes rows = Bytes.EMPTY;
            while (y < Math.min(LcdImage.HEIGHT, first + ROWS_PER_COMMAND)
                    && !shown.row(y).equals(wanted.row(y))) {
                rows = rows.concat(wanted.row(y++));
            }
            if (rows.isEmpty()) {
                y++;
            } else {
                commands.add(ReaderChannel.pseudoApdu(0, GRAPHIC, first, rows));
            }
        }
        return commands;
    }

    static List<Bytes> changedTiles(LcdImage shown, LcdImage wanted) {
        List<Bytes> commands = new ArrayList<>();
        for (int line = 0; line < LcdImage.HEIGHT / TILE_SIDE; line++) {
            for (int column = 0; column < LcdImage.WIDTH / TILE_SIDE; column++) {
                Bytes tile = tile(wanted, line, column);
                if (!tile.equals(tile(shown, line, column))) {
                    commands.add(ReaderChannel.pseudoApdu(0, GRAPHIC, line * LOWER_TILES + column, tile));
                }
            }
        }
        return commands;
    }

    private static Bytes tile(LcdImage image, int line, int column) {
        Bytes tile = Bytes.EMPTY;
        for (int y = line * TILE_SIDE; y < (line + 1) * TILE_SIDE; y++) {
            tile = tile.concat(image.row(y).slice(column * TILE_ROW_SIZE, (column + 1) * TILE_ROW_SIZE));
        }
        return tile;
    }
}
