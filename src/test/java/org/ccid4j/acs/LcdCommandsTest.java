package org.ccid4j.acs;

import static org.ccid4j.acs.Acr122uTest.assertRefused;
import static org.ccid4j.acs.Transcript.ascii;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.iso7816.StatusWordException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bytes are those of the ACR1222L's manual, section 6.14, and the codes those of ISO 8859-15 and GB 2312. */
class LcdCommandsTest {
    private static final String CLEAR = "FF 00 60 00 00";

    private Transcript wire;
    private Lcd lcd;

    @BeforeEach
    void open() throws Exception {
        wire = new Transcript("acr1222l");
        lcd = Acr1222l.of(wire.reader()).lcd();
    }

    @AfterEach
    void close() {
        wire.close();
    }

    @Test
    void controls() throws Exception {
        expect(CLEAR, "FF 00 6C 0F 00", "FF 00 64 FF 00", "FF 00 64 00 00", "FF 00 6E 00 00", "FF 00 6F 00 00");
        lcd.clear();
        lcd.setContrast(15);
        lcd.setBacklight(true);
        lcd.setBacklight(false);
        lcd.pauseScrolling();
        lcd.stopScrolling();
    }

    @ParameterizedTest
    @CsvSource({
        "A, false, 0, 0, FF 00 68 00",
        "A, true, 1, 14, FF 01 68 4E",
        "B, false, 1, 0, FF 10 68 40",
        "B, true, 0, 3, FF 11 68 03",
        "C, false, 1, 0, FF 20 68 20",
        "C, false, 2, 1, FF 20 68 41",
        "C, true, 3, 14, FF 21 68 6E"
    })
    void write_encodesFontBoldAndPosition(LcdFont font, boolean bold, int line, int column, String header)
            throws Exception {
        expect(header + "02 48 69");
        lcd.write(line, column, "Hi", new LcdStyle(Optional.of(font), bold));
    }

    @Test
    void chinese_goesInGbMode_whosePositionsAreTwiceAsWide() throws Exception {
        expect("FF 01 69 46 04 D6 D0 CE C4");
        lcd.write(1, 12, "中文", LcdStyle.BOLD);
    }

    @Test
    void mixedText_isSplitByMode_withChineseInAnEvenColumn() throws Exception {
        expect("FF 00 68 00 02 41 20", "FF 00 69 01 02 D6 D0", "FF 00 68 04 02 A4 E9");
        lcd.write(0, 0, "A中€e\u0301");
    }

    @Test
    void codes_areSentAsTheyAre() throws Exception {
        expect("FF 10 68 41 02 8F 01", "FF 00 69 07 02 81 40");
        lcd.writeCodes(1, 1, Bytes.hex("8F01"), LcdStyle.PLAIN.withFont(LcdFont.B));
        lcd.writeCodes(0, 14, Bytes.hex("8140"), LcdStyle.PLAIN.withFont(LcdFont.GB));
    }

    @Test
    void show_clearsOnce_andThenCoversTheOldText() throws Exception {
        expect(CLEAR, line("00 68 00", "Tap your card"), line("00 68 40", ""));
        lcd.show("Tap your card");
        expect(line("20 68 00", "a"), line("20 68 20", "b"), line("20 68 40", "c"), line("20 68 60", ""));
        lcd.show("a\r\nb", "c\n");
    }

    @Test
    void draw_sendsOnlyRowsThatChanged_eightAtMost() throws Exception {
        String leftmost = "80" + "00".repeat(15);
        expect(CLEAR, "FF 00 6A 00 80" + leftmost.repeat(8), "FF 00 6A 08 20" + leftmost.repeat(2));
        lcd.draw(LcdImage.of((x, y) -> x == 0 && y < 10));
        LcdImage next = LcdImage.of((x, y) -> (x == 0 && y < 9) || (x == 127 && y == 31));
        expect("FF 00 6A 09 10" + "00".repeat(16), "FF 00 6A 1F 10" + "00".repeat(15) + "01");
        lcd.draw(next);
        lcd.draw(next);
    }

    @Test
    void draw_startsAfresh_afterTextOrAFailure() throws Exception {
        LcdImage dot = LcdImage.of((x, y) -> x == 0 && y == 0);
        String row = "FF 00 6A 00 10 80" + "00".repeat(15);
        wire.expect(CLEAR, "90 00").expect(row, "63 00");
        assertThrows(StatusWordException.class, () -> lcd.draw(dot));
        expect(CLEAR, row, "FF 00 68 00 01 78", CLEAR, row, CLEAR, line("00 68 00", ""), line("00 68 40", ""));
        lcd.draw(dot);
        lcd.write(0, 0, "x");
        lcd.draw(dot);
        lcd.show();
    }

    @Test
    void draw_inTiles() throws Exception {
        lcd.setGraphicLayout(Lcd.GraphicLayout.TILES);
        expect(CLEAR, "FF 00 6A 01 20 80" + "00".repeat(31), "FF 00 6A 47 20" + "00".repeat(31) + "01");
        lcd.draw(LcdImage.of((x, y) -> (x == 16 && y == 0) || (x == 127 && y == 31)));
    }

    @ParameterizedTest
    @CsvSource({"RIGHT, 1, 03 00", "LEFT, 23, 73 01", "DOWN, 129, 83 02", "UP, 151, F3 03"})
    void scroll(LcdScroll.Direction direction, int period, String speedAndDirection) throws Exception {
        expect("FF 00 6D 00 06 02 10 0E 08" + speedAndDirection);
        lcd.scroll(
                LcdScroll.towards(direction).withArea(2, 16, 14, 8).withStep(3).withPeriod(period));
    }

    @Test
    void characterThatCannotBeShown_isNamed_andNothingIsSent() {
        assertRefused("'😀' (U+1F600)", () -> lcd.show("fine", "no 😀"));
        assertRefused("'龍' (U+9F8D)", () -> lcd.show("龍"));
        assertRefused("'é' (U+00E9): font C", () -> lcd.show("1", "2", "é"));
        assertRefused("'\\x1B' (U+001B)", () -> lcd.show("\u001B[2J"));
        assertRefused("U+0085", () -> lcd.show("\u0085"));
    }

    @Test
    void valuesOutOfRange_areRefusedWithTheLimit() {
        LcdStyle gb = LcdStyle.PLAIN.withFont(LcdFont.GB);
        LcdScroll left = LcdScroll.towards(LcdScroll.Direction.LEFT);
        assertRefused("16 columns", () -> lcd.show("12345678901234567"));
        assertRefused("needs 18", () -> lcd.show("中".repeat(9)));
        assertRefused("needs 17", () -> lcd.write(0, 15, "ab"));
        assertRefused("0 to 15, not 16", () -> lcd.write(0, 16, "a"));
        assertRefused("0 to 1, not 2", () -> lcd.write(2, 0, "a"));
        assertRefused("4 lines", () -> lcd.show("1", "2", "3", "4", "5"));
        assertRefused("2 lines", () -> lcd.show(gb, "1", "2", "3"));
        assertRefused("pairs", () -> lcd.writeCodes(0, 0, Bytes.of(0xD6), gb));
        assertRefused("0 to 15", () -> lcd.setContrast(16));
        assertRefused("1 to 14", () -> left.withArea(2, 0, 15, 32));
        assertRefused("151", () -> left.withPeriod(2));
        assertRefused("512 bytes", () -> LcdImage.of(Bytes.of(1)));
    }

    private void expect(String... commands) {
        for (String command : commands) {
            wire.expect(command, "90 00");
        }
    }

    private static String line(String header, String text) {
        return "FF" + header + "10" + ascii(text + " ".repeat(16 - text.length()));
    }
}
