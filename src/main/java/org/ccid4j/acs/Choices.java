package org.ccid4j.acs;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.ccid4j.internal.Text;

/**
 * The values of a {@link Setting}, and their words.
 *
 * @param words what a user is shown as the choices
 * @param takesSeveral whether a value lists any number of them
 * @param parser gives nothing for text that is no value
 * @param formatter gives equal text for equal values
 */
record Choices<T>(
        List<String> words, boolean takesSeveral, Function<String, Optional<T>> parser, Function<T, String> formatter) {
    private static final String NONE = "none";

    static Choices<Boolean> onOff() {
        return new Choices<>(List.of("on", "off"), false, Choices::parseSwitch, on -> on ? "on" : "off");
    }

    static <T> Choices<T> oneOf(Collection<T> values, Function<T, String> word) {
        List<String> words = new ArrayList<>();
        for (T value : values) {
            words.add(word.apply(value));
        }
        return new Choices<>(
                List.copyOf(words),
                false,
                text -> values.stream()
                        .filter(value -> Words.same(word.apply(value), text))
                        .findFirst(),
                word);
    }

    static <E extends Enum<E>> Choices<E> oneOf(Class<E> type) {
        return oneOf(EnumSet.allOf(type), Words::of);
    }

    static <E extends Enum<E>> Choices<Set<E>> severalOf(Set<E> constants) {
        Choices<E> one = oneOf(new TreeSet<>(constants), Words::of);
        return new Choices<>(
                one.words(),
                true,
                text -> parseList(one, text),
                chosen -> chosen.isEmpty() ? NONE : String.join(",", Words.of(new TreeSet<>(chosen))));
    }

    static Choices<Integer> range(int min, int max) {
        return new Choices<>(
                List.of(min + ".." + max),
                false,
                text -> parseNumber(text).filter(number -> number >= min && number <= max),
                String::valueOf);
    }

    /** Such as "250ms"; the unit may be left out. */
    static Choices<Duration> millis(Collection<Duration> values) {
        Choices<Duration> exact = oneOf(values, length -> length.toMillis() + "ms");
        return new Choices<>(
                exact.words(),
                false,
                text -> exact.parser().apply(parseNumber(text).isPresent() ? text + "ms" : text),
                exact.formatter());
    }

    static Optional<Integer> parseNumber(String text) {
        return text.trim().matches("[0-9]{1,9}") ? Optional.of(Integer.valueOf(text.trim())) : Optional.empty();
    }

    T parse(String setting, String text) {
        String choices = String.join(", ", words);
        String offer = takesSeveral ? "none or a list of " + choices + ", parted by commas" : choices;
        return parser.apply(text)
                .orElseThrow(() -> new IllegalArgumentException(
                        setting + " cannot be '" + Text.printable(text) + "'; it takes " + offer));
    }

    String format(T value) {
        return formatter.apply(value);
    }

    private static Optional<Boolean> parseSwitch(String text) {
        return switch (text.trim().toLowerCase(Locale.ROOT)) {
            case "on", "true", "yes", "1" -> Optional.of(true);
            case "off", "false", "no", "0" -> Optional.of(false);
            default -> Optional.empty();
        };
    }

    private static <E extends Enum<E>> Optional<Set<E>> parseList(Choices<E> one, String text) {
        Set<E> chosen = new TreeSet<>();
        if (!Words.same(text, NONE)) {
            for (String word : text.split(",", -1)) {
                Optional<E> constant = one.parser().apply(word);
                if (!constant.isPresent()) {
                    return Optional.empty();
                }
                chosen.add(constant.get());
            }
        }
        return Optional.of(chosen);
    }
}
