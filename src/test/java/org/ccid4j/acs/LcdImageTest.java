package org.ccid4j.acs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LcdImageTest {
    private static final int BLACK = 0xFF000000;
    private static final int WHITE = 0xFFFFFFFF;

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void blackAndWhite_ofTheDisplaysProportions_isKeptExactly(int zoom) {
        LcdImage wanted = LcdImage.of((x, y) -> (x * x + 3 * y) % 7 < 3);
        int width = 128 * zoom;
        int[] argb = IntStream.range(0, width * 32 * zoom)
                .map(i -> wanted.isDark(i % width / zoom, i / width / zoom) ? BLACK : WHITE)
                .toArray();
        assertEquals(wanted, LcdImage.fitted(width, 32 * zoom, argb));
    }

    @Test
    void otherProportions_areCentred() {
        assertEquals(LcdImage.of((x, y) -> x >= 48 && x < 80), LcdImage.fitted(1, 1, filled(1, BLACK)));
        assertEquals(LcdImage.of((x, y) -> y == 15), LcdImage.fitted(5000, 1, filled(5000, BLACK)));
    }

    @ParameterizedTest
    @CsvSource({"FF404040, 75", "FF808080, 50", "FFC0C0C0, 25", "80000000, 50", "00000000, 0"})
    void grey_becomesItsShareOfDarkPixels(String argb, int percent) {
        LcdImage image = LcdImage.fitted(4, 1, filled(4, Integer.parseUnsignedInt(argb, 16)));
        long dark = IntStream.range(0, 4096)
                .filter(i -> image.isDark(i % 128, i / 128))
                .count();
        assertEquals(percent, dark * 100.0 / 4096, 1.5);
    }

    @Property(seed = "1222", tries = 60)
    void anySize_leavesBlackDark_andWhiteBlank(
            @ForAll @IntRange(min = 1, max = 400) int width, @ForAll @IntRange(min = 1, max = 100) int height) {
        assertTrue(LcdImage.fitted(width, height, filled(width * height, BLACK)).isDark(63, 15));
        assertEquals(LcdImage.BLANK, LcdImage.fitted(width, height, filled(width * height, WHITE)));
    }

    @Test
    void pixelsThatDoNotMatchTheSize_areRefused() {
        assertThrows(IllegalArgumentException.class, () -> LcdImage.fitted(65_536, 65_536, new int[0]));
    }

    private static int[] filled(int count, int argb) {
        int[] pixels = new int[count];
        Arrays.fill(pixels, argb);
        return pixels;
    }
}
