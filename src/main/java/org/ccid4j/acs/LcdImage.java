package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** A picture for the ACR1222L's display: 128 by 32 pixels, each dark or not. Immutable. */
public final class LcdImage {
    public static final int WIDTH = 128;
    public static final int HEIGHT = 32;

    static final int ROW_SIZE = WIDTH / Byte.SIZE;
    static final LcdImage BLANK = new LcdImage(Bytes.of(new byte[ROW_SIZE * HEIGHT]));

    private final Bytes rows;

    /** Tells which pixels are dark, counting from the top left. */
    @FunctionalInterface
    public interface Pixels {
        boolean isDark(int x, int y);
    }

    private LcdImage(Bytes rows) {
        this.rows = rows;
    }

    /** From 32 rows of 16 bytes, top first. Bit 7 is leftmost, and 1 is dark. */
    public static LcdImage of(Bytes rows) {
        return new LcdImage(Limits.sized("a picture", rows, ROW_SIZE * HEIGHT, ROW_SIZE * HEIGHT));
    }

    /** Asks {@code pixels} once for each pixel. */
    public static LcdImage of(Pixels pixels) {
        int[] rows = new int[ROW_SIZE * HEIGHT];
        for (int y = 0; y < HEIGHT; y++) {
            for (int x = 0; x < WIDTH; x++) {
                rows[index(x, y)] |= pixels.isDark(x, y) ? mask(x) : 0;
            }
        }
        return new LcdImage(Bytes.of(rows));
    }

    /**
     * Scales a picture of any size to fit, keeping its proportions, centres it, and dithers it. What is transparent
     * counts as white.
     *
     * @param argb row by row from the top, as {@code BufferedImage.getRGB} and Android's {@code Bitmap.getPixels} give it
     */
    public static LcdImage fitted(int width, int height, int[] argb) {
        if (width < 1 || height < 1 || (long) width * height != argb.length) {
            throw new IllegalArgumentException(
                    argb.length + " pixels do not make a picture of " + width + " by " + height);
        }
        return Dithering.fit(width, height, argb);
    }

    public boolean isDark(int x, int y) {
        int at = index(Limits.inRange("x", x, 0, WIDTH - 1), Limits.inRange("y", y, 0, HEIGHT - 1));
        return (rows.get(at) & mask(x)) != 0;
    }

    /** With dark and light swapped. */
    public LcdImage inverted() {
        return of((x, y) -> !isDark(x, y));
    }

    /** The 512 bytes that {@link #of(Bytes)} takes. */
    public Bytes bytes() {
        return rows;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LcdImage that && rows.equals(that.rows);
    }

    @Override
    public int hashCode() {
        return rows.hashCode();
    }

    @Override
    public String toString() {
        return rows.toString();
    }

    Bytes row(int y) {
        return rows.slice(y * ROW_SIZE, (y + 1) * ROW_SIZE);
    }

    private static int index(int x, int y) {
        return y * ROW_SIZE + x / Byte.SIZE;
    }

    private static int mask(int x) {
        return 0x80 >> (x % Byte.SIZE);
    }
}
