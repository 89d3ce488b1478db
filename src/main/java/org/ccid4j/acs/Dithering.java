package org.ccid4j.acs;

/** Brings a colour picture to the size of the display, and to black and white. */
final class Dithering {
    private static final double WHITE = 255;

    private Dithering() {}

    static LcdImage fit(int width, int height, int[] argb) {
        double scale = Math.min((double) LcdImage.WIDTH / width, (double) LcdImage.HEIGHT / height);
        int columns = (int) Math.max(1, Math.round(width * scale));
        int rows = (int) Math.max(1, Math.round(height * scale));
        double[][] grey = new double[rows][columns];
        for (int y = 0; y < rows; y++) {
            for (int x = 0; x < columns; x++) {
                grey[y][x] = mean(argb, width, Span.of(x, columns, width), Span.of(y, rows, height));
            }
        }
        diffuseErrors(grey);
        int left = (LcdImage.WIDTH - columns) / 2;
        int top = (LcdImage.HEIGHT - rows) / 2;
        return LcdImage.of((x, y) ->
                x >= left && x < left + columns && y >= top && y < top + rows && grey[y - top][x - left] == 0);
    }

    /** The source pixels under one of the display's. It is a single one when enlarging, which keeps edges sharp. */
    private record Span(int from, int to) {
        static Span of(int index, int count, int sourceCount) {
            int from = (int) ((long) index * sourceCount / count);
            return new Span(from, Math.max(from + 1, (int) ((index + 1L) * sourceCount / count)));
        }
    }

    private static double mean(int[] argb, int width, Span across, Span down) {
        double sum = 0;
        for (int y = down.from(); y < down.to(); y++) {
            for (int x = across.from(); x < across.to(); x++) {
                sum += brightness(argb[y * width + x]);
            }
        }
        return sum / (across.to() - across.from()) / (down.to() - down.from());
    }

    /** With the weights of ITU-R BT.601, over a white ground. */
    private static double brightness(int argb) {
        double luma = 0.299 * (argb >> 16 & 0xFF) + 0.587 * (argb >> 8 & 0xFF) + 0.114 * (argb & 0xFF);
        double opacity = (argb >>> 24) / WHITE;
        return luma * opacity + WHITE * (1 - opacity);
    }

    /** Floyd and Steinberg's method. It leaves each value 0 or white. */
    private static void diffuseErrors(double[][] grey) {
        for (int y = 0; y < grey.length; y++) {
            for (int x = 0; x < grey[y].length; x++) {
                double shown = grey[y][x] < WHITE / 2 ? 0 : WHITE;
                double sixteenth = (grey[y][x] - shown) / 16;
                grey[y][x] = shown;
                add(grey, x + 1, y, 7 * sixteenth);
                add(grey, x - 1, y + 1, 3 * sixteenth);
                add(grey, x, y + 1, 5 * sixteenth);
                add(grey, x + 1, y + 1, sixteenth);
            }
        }
    }

    private static void add(double[][] grey, int x, int y, double error) {
        if (y < grey.length && x >= 0 && x < grey[y].length) {
            grey[y][x] += error;
        }
    }
}
