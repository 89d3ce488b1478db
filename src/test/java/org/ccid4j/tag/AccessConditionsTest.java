package org.ccid4j.tag;

import static org.ccid4j.tag.AccessConditions.Operation.DECREMENT;
import static org.ccid4j.tag.AccessConditions.Operation.INCREMENT;
import static org.ccid4j.tag.AccessConditions.Operation.READ;
import static org.ccid4j.tag.AccessConditions.Operation.WRITE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessConditionsTest {
    /** The transport setting, and those of NXP's notes for directory, NDEF and value sectors. */
    @ParameterizedTest
    @CsvSource({"FF0780, 0,0,0,1", "787788, 4,4,4,3", "7F0788, 0,0,0,3", "078F0F, 2,2,2,6", "08778F, 6,6,6,3"})
    void publishedBytes_matchTheirConditions(String hex, int group0, int group1, int group2, int trailer) {
        AccessConditions conditions = new AccessConditions(group0, group1, group2, trailer);
        assertEquals(conditions, AccessConditions.parse(Bytes.hex(hex)));
        assertEquals(Bytes.hex(hex), conditions.bytes());
    }

    /** The data sheet's table for data blocks, in its order. */
    @ParameterizedTest
    @CsvSource({
        "000, AB AB AB AB", "010, AB - - -", "100, AB B - -", "110, AB B B AB",
        "001, AB - - AB", "011, B B - -", "101, B - - -", "111, - - - -"
    })
    void dataRights_followTheDataSheet(String bits, String rights) {
        AccessConditions conditions = new AccessConditions(0b111, Integer.parseInt(bits, 2), 0b111, 0b011);
        assertEquals(
                rights,
                Stream.of(READ, WRITE, INCREMENT, DECREMENT)
                        .map(operation -> letters(conditions.keysFor(operation, 1)))
                        .collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @CsvSource({
        "000, A, -, true", "010, -, -, true", "100, B, -, false", "110, -, -, false",
        "001, A, A, true", "011, B, B, false", "101, -, B, false", "111, -, -, false"
    })
    void trailerRights_followTheDataSheet(String bits, String keys, String access, boolean readable) {
        AccessConditions conditions = new AccessConditions(0, 0, 0, Integer.parseInt(bits, 2));
        assertEquals(keys, letters(conditions.keysToChangeKeys()));
        assertEquals(access, letters(conditions.keysToChangeConditions()));
        assertEquals(readable, conditions.isKeyBReadable());
        assertEquals(readable ? "A" : "AB", letters(conditions.keysFor(READ, 0)));
    }

    @Property(seed = "4")
    void anyConditions_surviveTheirBytes_butNoFlippedBit(
            @ForAll @IntRange(max = 4095) int all, @ForAll @IntRange(max = 23) int bit) {
        AccessConditions conditions = new AccessConditions(all & 7, all >> 3 & 7, all >> 6 & 7, all >> 9);
        assertEquals(conditions, AccessConditions.parse(conditions.bytes()));
        byte[] damaged = conditions.bytes().toArray();
        damaged[bit / 8] ^= (byte) (1 << bit % 8);
        assertThrows(IllegalArgumentException.class, () -> AccessConditions.parse(Bytes.of(damaged)));
    }

    @Property(seed = "4")
    void anyBytes_areTakenOnlyIfEachNibbleHasItsInverse(@ForAll @Size(3) byte[] raw) {
        Bytes bits = Bytes.of(raw);
        boolean consistent = ((bits.get(0) ^ bits.get(1) >> 4) & 15) == 15
                && ((bits.get(0) >> 4 ^ bits.get(2)) & 15) == 15
                && ((bits.get(1) ^ bits.get(2) >> 4) & 15) == 15;
        assertEquals(consistent, AccessConditions.tryParse(bits).isPresent());
    }

    private static String letters(Set<KeyType> keys) {
        return keys.isEmpty() ? "-" : keys.stream().map(KeyType::name).collect(Collectors.joining());
    }
}
