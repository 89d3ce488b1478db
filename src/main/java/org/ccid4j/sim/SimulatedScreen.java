package org.ccid4j.sim;

import java.util.List;
import java.util.Objects;
import org.ccid4j.Bytes;

/** What the display of a simulated ACR1222L showed at one moment. */
public final class SimulatedScreen {
    /** The width in pixels. */
    public static final int WIDTH = 128;

    /** The height in pixels. */
    public static final int HEIGHT = Lcd.HEIGHT;

    /** By whether the upper pixel is dark in bit 0, and the lower one in bit 1. */
    private static final String HALF_BLOCKS = " ▀▄█";

    private final List<String> lines;
    private final Bytes pixels;
    private final boolean backlight;
    private final int contrast;
    private final Scrolling scrolling;

    /** What the host has asked for. The picture itself stays in place. */
    public enum Scrolling {
        STOPPED,
        RUNNING,
        PAUSED
    }

    SimulatedScreen(List<String> lines, Bytes pixels, boolean backlight, int contrast, Scrolling scrolling) {
        this.lines = List.copyOf(lines);
        this.pixels = pixels;
        this.backlight = backlight;
        this.contrast = contrast;
        this.scrolling = scrolling;
    }

    /** The text without trailing spaces: two lines, or four while any of it is in the small set C. */
    public List<String> lines() {
        return lines;
    }

    /** 32 rows of 16 bytes, from the top. Bit 7 is leftmost, and 1 is dark. */
    public Bytes pixels() {
        return pixels;
    }

    /** Whether a pixel is set, counting from the top left. */
    public boolean isDark(int x, int y) {
        int index = Objects.checkIndex(y, HEIGHT) * Lcd.COLUMNS + Objects.checkIndex(x, WIDTH) / 8;
        return (pixels.get(index) << (x % 8) & 0x80) != 0;
    }

    public boolean backlight() {
        return backlight;
    }

    /** From 0 to 15. */
    public int contrast() {
        return contrast;
    }

    public Scrolling scrolling() {
        return scrolling;
    }

    /** The pixels in a frame, for a terminal: 18 lines of 130 characters, each ended by a line feed. */
    public String draw() {
        String edge = "─".repeat(WIDTH);
        StringBuilder picture = new StringBuilder("┌" + edge + "┐\n");
        for (int y = 0; y < HEIGHT; y += 2) {
            picture.append('│');
            for (int x = 0; x < WIDTH; x++) {
                picture.append(HALF_BLOCKS.charAt((isDark(x, y) ? 1 : 0) | (isDark(x, y + 1) ? 2 : 0)));
            }
            picture.append("│\n");
        }
        return picture + "└" + edge + "┘\n";
    }
}
