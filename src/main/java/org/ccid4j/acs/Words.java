package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Constants as the words of settings and messages: TYPE_A is "type-a". */
final class Words {
    private Words() {}

    static String of(Enum<?> constant) {
        return normal(constant.name());
    }

    static List<String> of(Collection<? extends Enum<?>> constants) {
        List<String> words = new ArrayList<>();
        for (Enum<?> constant : constants) {
            words.add(of(constant));
        }
        return words;
    }

    /** Whether they differ only in case, in blanks, or in an underscore for a hyphen. */
    static boolean same(String one, String other) {
        return normal(one).equals(normal(other));
    }

    private static String normal(String word) {
        return word.replace(" ", "").toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
