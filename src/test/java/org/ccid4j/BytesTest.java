package org.ccid4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HexFormat;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BytesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "FFCA04",
                "ffca04",
                " ff ca\t04\r\n",
                "FF:CA:04",
                "0xFF, 0XCA, 0x4",
                "FFh CAH 04h",
                "0xffca04",
                "FF\u00a0CA04"
            })
    void hex_readsWhatPeoplePaste(String text) {
        assertArrayEquals(
                new byte[] {(byte) 0xFF, (byte) 0xCA, 4}, Bytes.hex(text).toArray());
    }

    @ParameterizedTest
    @CsvSource({
        "FFC, position 1 has 3",
        "FF C A, position 4 has 1",
        "FFGA, 'G'' at position 3'",
        "0x, has 0",
        "１２, position 1"
    })
    void hex_namesTheFault(String text, String expected) {
        String message = assertThrows(IllegalArgumentException.class, () -> Bytes.hex(text))
                .getMessage();
        assertTrue(message.contains(expected), message);
    }

    @Test
    void of_isNotChangedThroughItsArrays() {
        byte[] source = {1};
        Bytes bytes = Bytes.of(source);
        source[0] = 2;
        bytes.toArray()[0] = 3;
        assertEquals(1, bytes.get(0));
    }

    @Property(seed = "1")
    void hex_agreesWithTheJdk(@ForAll byte[] data) {
        assertEquals(
                HexFormat.of().withUpperCase().formatHex(data), Bytes.of(data).toString());
        assertArrayEquals(
                data, Bytes.hex(HexFormat.ofDelimiter(":").formatHex(data)).toArray());
    }

    @Property(seed = "2")
    void hex_ofNoise_parsesOrNamesAPosition(@ForAll @Chars({'0', 'x', 'h', 'F', ' ', ':', 'z'}) String text) {
        try {
            assertTrue(Bytes.hex(text).length() <= text.length() / 2);
        } catch (IllegalArgumentException e) {
            assertTrue(e.getMessage().contains("position"));
        }
    }
}
