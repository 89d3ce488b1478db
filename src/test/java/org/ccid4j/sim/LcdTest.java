package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ACR1222L's display, by section 6.14 of its manual. */
class LcdTest {
    private RawHost host;

    @BeforeEach
    void open() throws Exception {
        host = new RawHost("acr1222l");
    }

    @Test
    void text_landsAtItsPositionAndOverflowIsCut() throws Exception {
        send("FF 00 68 02 03 48A4E9", "FF 10 68 4E 03 414243");
        assertEquals(List.of("  H€é", " ".repeat(14) + "AB"), screen().lines());
        send("FF 00 60 00 00", "FF 20 68 60 01 43");
        assertEquals(List.of("", "", "", "C"), screen().lines());
        assertEquals(Bytes.of(new byte[24 * 16]), screen().pixels().slice(0, 24 * 16));
    }

    @Test
    void gbText_takesTwoCellsACharacter() throws Exception {
        send("FF 00 69 41 06 D6D0 CEC4 4100");
        assertEquals(List.of("", "  中文A"), screen().lines());
    }

    @Test
    void everyAsciiCharacter_hasItsOwnGlyphInBothWeights() throws Exception {
        Set<Bytes> pictures = new HashSet<>();
        for (int code = '!'; code <= '~'; code++) {
            for (String weight : List.of("20", "21")) {
                send("FF" + weight + "680001" + Bytes.of(code));
                pictures.add(screen().pixels());
            }
        }
        assertEquals(2 * 94, pictures.size());
    }

    @Test
    void graphics_fillRowsFromTheLeftAndReplaceText() throws Exception {
        send("FF 00 68 40 02 4142", "FF 00 6A 10 01 80", "FF 00 6A 1F 10" + "00".repeat(15) + "01");
        assertTrue(screen().isDark(0, 16));
        assertFalse(screen().isDark(1, 16));
        assertTrue(screen().isDark(127, 31));
        assertEquals(List.of("", " B"), screen().lines());
        List<String> drawn = screen().draw().lines().toList();
        assertEquals(18, drawn.size());
        assertTrue(drawn.get(16).endsWith(" ▄│"), drawn.get(16));
    }

    @Test
    void controls_areKept() throws Exception {
        send("FF 00 64 FF 00", "FF 00 6C 0F 00", "FF 00 6D 00 06 00 00 10 20 11 01", "FF 00 6E 00 00");
        assertTrue(screen().backlight());
        assertEquals(15, screen().contrast());
        assertEquals(SimulatedScreen.Scrolling.PAUSED, screen().scrolling());
        send("FF 00 6F 00 00");
        assertEquals(SimulatedScreen.Scrolling.STOPPED, screen().scrolling());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "FF0068100141",
                "FF0068200141",
                "FF3068000141",
                "FF0068000241",
                "FF0068001141414141414141414141414141414141 41",
                "FF00690001D6",
                "FF00690802D6D0",
                "FF006A200100",
                "FF006C1000",
                "FF00640100",
                "FF006D0006010010201101",
                "FF006D0006000010201104",
                "FF00600100"
            })
    void malformedCommand_failsAndDrawsNothing(String command) throws Exception {
        assertEquals("6300", host.escape(command));
        assertEquals(Bytes.of(new byte[512]), screen().pixels());
    }

    private void send(String... commands) throws ReaderException {
        for (String command : commands) {
            assertEquals("9000", host.escape(command), command);
        }
    }

    private SimulatedScreen screen() {
        return host.reader.screen().orElseThrow();
    }
}
