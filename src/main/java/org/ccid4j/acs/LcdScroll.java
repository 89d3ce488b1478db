package org.ccid4j.acs;

import java.util.List;
import org.ccid4j.Bytes;

/**
 * How the ACR1222L's display scrolls. Start from {@link #towards}.
 *
 * @param direction where the content moves
 * @param column the left edge of the area that moves, in columns of 8 pixels: 0 to 15
 * @param row its top edge, in pixels: 0 to 31
 * @param columns its width, in columns of 8 pixels
 * @param rows its height, in pixels
 * @param step the pixels of one move: 1 to 15
 * @param period the time between moves: 1, 3, 5, 7, 17, 19, 21, 23, 129, 131, 133, 135, 145, 147, 149 or 151 of a unit
 *     that the manual does not state
 */
public record LcdScroll(Direction direction, int column, int row, int columns, int rows, int step, int period) {
    private static final List<Integer> PERIODS =
            List.of(1, 3, 5, 7, 17, 19, 21, 23, 129, 131, 133, 135, 145, 147, 149, 151);
    private static final int DEFAULT_PERIOD = 17;
    private static final int MAX_STEP = 15;

    /** Where the content moves. */
    public enum Direction {
        RIGHT(0),
        LEFT(1),
        DOWN(2),
        UP(3);

        private final int code;

        Direction(int code) {
            this.code = code;
        }
    }

    public LcdScroll {
        Limits.inRange("the column", column, 0, LcdText.COLUMNS - 1);
        Limits.inRange("the row", row, 0, LcdImage.HEIGHT - 1);
        Limits.inRange("the width in columns", columns, 1, LcdText.COLUMNS - column);
        Limits.inRange("the height in rows", rows, 1, LcdImage.HEIGHT - row);
        Limits.inRange("the step", step, 1, MAX_STEP);
        if (!PERIODS.contains(period)) {
            throw new IllegalArgumentException("the period must be one of " + PERIODS + ", not " + period);
        }
    }

    /** The whole display, by one pixel every 17 units of time. */
    public static LcdScroll towards(Direction direction) {
        return new LcdScroll(direction, 0, 0, LcdText.COLUMNS, LcdImage.HEIGHT, 1, DEFAULT_PERIOD);
    }

    public LcdScroll withArea(int column, int row, int columns, int rows) {
        return new LcdScroll(direction, column, row, columns, rows, step, period);
    }

    public LcdScroll withStep(int step) {
        return new LcdScroll(direction, column, row, columns, rows, step, period);
    }

    public LcdScroll withPeriod(int period) {
        return new LcdScroll(direction, column, row, columns, rows, step, period);
    }

    Bytes control() {
        return Bytes.of(column, row, columns, rows, PERIODS.indexOf(period) << 4 | step, direction.code);
    }
}
