package org.ccid4j.tag;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;

/** The expected blocks are those that NXP's reader library writes. */
class MadDirectoryTest {
    private static final Bytes FIRST = Bytes.hex("1401" + "03E1".repeat(15));
    private static final Bytes SECOND = Bytes.hex("E801" + "03E1".repeat(23));

    @Test
    void allNdef_matchesNxp() {
        assertEquals(FIRST, MadDirectory.FIRST.allNdef(16));
        assertEquals(SECOND, MadDirectory.SECOND.allNdef(40));
    }

    @Test
    void ndefSectors_followTheDirectorysOwn() throws Exception {
        assertEquals(IntStream.range(1, 16).boxed().toList(), MadDirectory.FIRST.ndefSectors(FIRST, 40));
        assertEquals(IntStream.range(17, 40).boxed().toList(), MadDirectory.SECOND.ndefSectors(SECOND, 40));
    }

    @Test
    void ndefSectors_leaveOutWhatTheTagLacks() throws Exception {
        assertEquals(List.of(1, 2, 3, 4), MadDirectory.FIRST.ndefSectors(FIRST, 5));
        assertEquals(List.of(1, 2, 3, 4), MadDirectory.FIRST.ndefSectors(MadDirectory.FIRST.allNdef(5), 16));
    }

    @Property(seed = "1")
    void damagedByte_failsTheCrc(@ForAll @IntRange(max = 47) int at, @ForAll @IntRange(min = 1, max = 255) int bits) {
        byte[] blocks = SECOND.toArray();
        blocks[at] ^= (byte) bits;
        assertThrows(MalformedDataException.class, () -> MadDirectory.SECOND.ndefSectors(Bytes.of(blocks), 40));
    }
}
