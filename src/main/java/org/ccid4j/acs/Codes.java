package org.ccid4j.acs;

import java.util.Optional;
import java.util.function.ToIntFunction;

/** Finds the constant that a byte from the reader stands for. */
final class Codes {
    private Codes() {}

    static <E> Optional<E> decode(E[] constants, ToIntFunction<E> codeOf, int code) {
        for (E constant : constants) {
            if (codeOf.applyAsInt(constant) == code) {
                return Optional.of(constant);
            }
        }
        return Optional.empty();
    }
}
