package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.jspecify.annotations.Nullable;

/**
 * The ACR1222L's display of 128 by 32 pixels (its manual, section 6.14). Lines and columns count from 0. Text that does
 * not fit, or has a character that the display cannot show, is an {@link IllegalArgumentException} that says which, and
 * leaves the display as it was. Safe for use by several threads.
 */
public final class Lcd {
    static final int MAX_CONTRAST = 15;

    private static final int CLEAR = 0x60;
    private static final int BACKLIGHT = 0x64;
    private static final int CONTRAST = 0x6C;
    private static final int SCROLL = 0x6D;
    private static final int PAUSE_SCROLLING = 0x6E;
    private static final int STOP_SCROLLING = 0x6F;

    /** Each call of {@link Acr1222l#of} makes a new object, but they all draw on one display. */
    private static final Map<Reader, State> STATES = Collections.synchronizedMap(new WeakHashMap<>());

    private final ReaderChannel channel;

    private final State state;

    /** How the firmware expects a picture. The manual and the one public driver that draws pictures disagree. */
    public enum GraphicLayout {
        /** Rows of 128 pixels, as the manual says. */
        ROWS,
        /** Tiles of 16 by 16 pixels, as node-acr1222l sends them. Try it if pictures come out scrambled. */
        TILES
    }

    /** What is known to be on the display, if anything. Touched only while the reader is held. */
    private static final class State {
        @Nullable
        LcdImage picture;

        boolean onlyText;
        GraphicLayout layout = GraphicLayout.ROWS;
    }

    Lcd(ReaderChannel channel) {
        this.state = STATES.computeIfAbsent(channel.reader(), unseen -> new State());
        this.channel = channel;
    }

    /**
     * Replaces what is shown with up to four lines of 16 columns; a line break starts a line too. One or two lines are
     * in the large font A, with Chinese in GB mode at two columns a character. Three or four are in the small font C.
     */
    public void show(String... lines) throws ReaderException {
        show(LcdStyle.PLAIN, lines);
    }

    /** {@link #show(String...)} in bold, or in a chosen font. */
    public void show(LcdStyle style, String... lines) throws ReaderException {
        List<String> split = new ArrayList<>();
        for (String line : lines) {
            Collections.addAll(split, line.replaceFirst("\r?\n\\z", "").split("\r?\n", -1));
        }
        LcdFont font = style.font().orElse(split.size() > LcdFont.A.lines() ? LcdFont.C : LcdFont.A);
        if (split.size() > font.lines()) {
            throw new IllegalArgumentException(
                    "the display has " + font.lines() + " lines in font " + font + ", not " + split.size());
        }
        LcdText text = new LcdText(font, style.bold());
        List<Bytes> commands = new ArrayList<>();
        for (int line = 0; line < font.lines(); line++) {
            commands.addAll(text.wholeLine(line, line < split.size() ? split.get(line) : ""));
        }
        channel.exclusively(() -> {
            // Whole lines cover old text with no flicker, but may not cover a picture.
            if (!state.onlyText) {
                clear();
            }
            sendText(commands);
        });
    }

    /** Puts text at a position in font A, and leaves the rest of the display. */
    public void write(int line, int column, String text) throws ReaderException {
        write(line, column, text, LcdStyle.PLAIN);
    }

    /** {@link #write(int, int, String)} in bold, or in a chosen font. */
    public void write(int line, int column, String text, LcdStyle style) throws ReaderException {
        sendText(textIn(style).at(line, column, text));
    }

    /** Puts characters at a position by their codes in the font's own table. */
    public void writeCodes(int line, int column, Bytes codes, LcdStyle style) throws ReaderException {
        sendText(List.of(textIn(style).codesAt(line, column, codes)));
    }

    /**
     * Replaces what is shown with a picture. After another picture, only the rows that differ are sent. If anything but
     * this class has drawn since, call {@link #clear()} first.
     */
    public void draw(LcdImage image) throws ReaderException {
        channel.exclusively(() -> {
            LcdImage shown = state.picture;
            if (shown == null) {
                clear();
                shown = LcdImage.BLANK;
            }
            state.picture = null;
            state.onlyText = false;
            boolean rows = state.layout == GraphicLayout.ROWS;
            for (Bytes command :
                    rows ? LcdGraphics.changedRows(shown, image) : LcdGraphics.changedTiles(shown, image)) {
                channel.run("Drawing on the display", command);
            }
            state.picture = image;
        });
    }

    /** Chooses how later pictures are sent. The default is {@link GraphicLayout#ROWS}. */
    public void setGraphicLayout(GraphicLayout chosen) throws ReaderException {
        channel.exclusively(() -> {
            if (state.layout != chosen) {
                state.layout = chosen;
                state.picture = null;
            }
        });
    }

    public void clear() throws ReaderException {
        channel.exclusively(() -> {
            state.picture = null;
            control("Clearing the display", CLEAR, 0);
            state.picture = LcdImage.BLANK;
            state.onlyText = true;
        });
    }

    /** Starts scrolling what is shown, or resumes after a pause. */
    public void scroll(LcdScroll scroll) throws ReaderException {
        channel.run("Scrolling the display", ReaderChannel.pseudoApdu(0, SCROLL, 0, scroll.control()));
    }

    /** Holds the content where it is now. */
    public void pauseScrolling() throws ReaderException {
        control("Pausing the scrolling", PAUSE_SCROLLING, 0);
    }

    /** Puts the content back where it began. */
    public void stopScrolling() throws ReaderException {
        control("Stopping the scrolling", STOP_SCROLLING, 0);
    }

    /** From 0 to 15; higher is brighter. */
    public void setContrast(int level) throws ReaderException {
        control("Setting the contrast", CONTRAST, Limits.inRange("the contrast", level, 0, MAX_CONTRAST));
    }

    public void setBacklight(boolean on) throws ReaderException {
        control("Switching the backlight", BACKLIGHT, on ? 0xFF : 0x00);
    }

    private static LcdText textIn(LcdStyle style) {
        return new LcdText(style.font().orElse(LcdFont.A), style.bold());
    }

    private void sendText(List<Bytes> commands) throws ReaderException {
        channel.exclusively(() -> {
            state.picture = null;
            for (Bytes command : commands) {
                channel.run("Writing on the display", command);
            }
        });
    }

    private void control(String action, int function, int value) throws ReaderException {
        channel.run(action, ReaderChannel.pseudoApdu(function, value));
    }
}
