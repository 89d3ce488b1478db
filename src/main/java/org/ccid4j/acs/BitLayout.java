package org.ccid4j.acs;

import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.ccid4j.NotSupportedException;

/** Which bits of a value stand for which constants, on one model. */
final class BitLayout<E extends Enum<E>> {
    private final Class<E> type;
    private final String what;
    private final Map<E, Integer> masks;

    /** {@code what} completes "The reader has no red", such as "LED". */
    BitLayout(Class<E> type, String what) {
        this(type, what, new EnumMap<>(type));
    }

    private BitLayout(Class<E> type, String what, Map<E, Integer> masks) {
        this.type = type;
        this.what = what;
        this.masks = masks;
    }

    /** This layout with {@code constant} at the bits of {@code mask}. */
    BitLayout<E> with(E constant, int mask) {
        Map<E, Integer> more = new EnumMap<>(type);
        more.putAll(masks);
        more.put(constant, mask);
        return new BitLayout<>(type, what, more);
    }

    Set<E> constants() {
        return Collections.unmodifiableSet(masks.keySet());
    }

    /** Every bit that has a meaning. */
    int mask() {
        int all = 0;
        for (int mask : masks.values()) {
            all |= mask;
        }
        return all;
    }

    int encode(Set<E> constants, Object reader) throws NotSupportedException {
        int bits = 0;
        for (E constant : constants) {
            Integer mask = masks.get(constant);
            if (mask == null) {
                throw new NotSupportedException(reader + " has no " + Words.of(constant) + " " + what + ", only "
                        + String.join(", ", Words.of(constants())));
            }
            bits |= mask;
        }
        return bits;
    }

    /** The constants that have any of their bits set. */
    Set<E> decode(int bits) {
        Set<E> constants = EnumSet.noneOf(type);
        for (Map.Entry<E, Integer> entry : masks.entrySet()) {
            if ((bits & entry.getValue()) != 0) {
                constants.add(entry.getKey());
            }
        }
        return Collections.unmodifiableSet(constants);
    }
}
