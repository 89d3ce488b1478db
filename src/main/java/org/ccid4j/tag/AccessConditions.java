package org.ccid4j.tag;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.ccid4j.Bytes;

/**
 * Which key may do what in a MIFARE Classic sector (MF1S50 data sheet, section 8.7). A condition is the three bits C1,
 * C2 and C3, written as the data sheet does: {@code 0b100} has only C1 set. The data blocks form three groups, of one
 * block each in a small sector and of five in a large one.
 *
 * @param group0 the condition of the first group of data blocks
 * @param group1 that of the second
 * @param group2 that of the third
 * @param trailer that of the sector trailer
 */
public record AccessConditions(int group0, int group1, int group2, int trailer) {
    /** As a tag leaves the factory, FF 07 80: key A may do everything. */
    public static final AccessConditions TRANSPORT = new AccessConditions(0b000, 0b000, 0b000, 0b001);

    /** What can be done to a data block. */
    public enum Operation {
        READ("XXXBXBX-"),
        WRITE("X--BB-B-"),
        INCREMENT("X-----B-"),
        /** Also copying a value, and being the target of a value operation. */
        DECREMENT("XX----X-");

        /** The keys for the conditions 000 to 111; X stands for either. */
        private final String keys;

        Operation(String keys) {
            this.keys = keys;
        }
    }

    private static final String KEY_WRITERS = "AA-BB---";
    private static final String CONDITION_WRITERS = "-A-B-B--";
    private static final int LAST_WITH_READABLE_KEY_B = 0b010;

    /** Each condition must lie between 0 and 7. */
    public AccessConditions {
        for (int condition : new int[] {group0, group1, group2, trailer}) {
            Arguments.inRange("access condition", condition, 0, 0b111);
        }
    }

    /**
     * Reads bytes 6 to 8 of a trailer.
     *
     * @throws IllegalArgumentException if the bits disagree with their inverted copy
     */
    public static AccessConditions parse(Bytes bits) {
        return tryParse(Arguments.ofLength("a set of access bits", bits, 3))
                .orElseThrow(() -> new IllegalArgumentException("the access bits " + bits
                        + " disagree with their inverted copy, and would block the sector for ever"));
    }

    static Optional<AccessConditions> tryParse(Bytes bits) {
        int c1 = bits.get(1) >> 4;
        int c2 = bits.get(2) & 0x0F;
        int c3 = bits.get(2) >> 4;
        IntUnaryOperator at = i -> (c1 >> i & 1) << 2 | (c2 >> i & 1) << 1 | (c3 >> i & 1);
        return Optional.of(new AccessConditions(at.applyAsInt(0), at.applyAsInt(1), at.applyAsInt(2), at.applyAsInt(3)))
                .filter(conditions -> conditions.bytes().equals(bits));
    }

    /** Bytes 6 to 8 of a trailer. */
    public Bytes bytes() {
        int c1 = nibble(2);
        int c2 = nibble(1);
        int c3 = nibble(0);
        return Bytes.of(~(c2 << 4 | c1) & 0xFF, c1 << 4 | (~c3 & 0x0F), c3 << 4 | c2);
    }

    /** The keys that may do {@code operation} to the blocks of group 0, 1 or 2. */
    public Set<KeyType> keysFor(Operation operation, int group) {
        int condition = List.of(group0, group1, group2).get(Arguments.inRange("group", group, 0, 2));
        return keys(operation.keys.charAt(condition));
    }

    /** The keys that may replace both keys. */
    public Set<KeyType> keysToChangeKeys() {
        return keys(KEY_WRITERS.charAt(trailer));
    }

    /** The keys that may change these conditions. If there is none, they stay for ever. */
    public Set<KeyType> keysToChangeConditions() {
        return keys(CONDITION_WRITERS.charAt(trailer));
    }

    /** Whether key A may read key B, which then counts as data and opens nothing. */
    public boolean isKeyBReadable() {
        return trailer <= LAST_WITH_READABLE_KEY_B;
    }

    /** The three bytes in hex. */
    @Override
    public String toString() {
        return bytes().toString();
    }

    private int nibble(int bit) {
        return (group0 >> bit & 1) | (group1 >> bit & 1) << 1 | (group2 >> bit & 1) << 2 | (trailer >> bit & 1) << 3;
    }

    private Set<KeyType> keys(char code) {
        Set<KeyType> keys = EnumSet.noneOf(KeyType.class);
        if (code == 'A' || code == 'X') {
            keys.add(KeyType.A);
        }
        if ((code == 'B' || code == 'X') && !isKeyBReadable()) {
            keys.add(KeyType.B);
        }
        return Collections.unmodifiableSet(keys);
    }
}
