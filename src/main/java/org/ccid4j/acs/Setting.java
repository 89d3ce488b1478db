package org.ccid4j.acs;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.jspecify.annotations.Nullable;

/** One setting of an open reader, with its values as text. The model's class has a typed call for each as well. */
public final class Setting {
    private final String name;
    private final String description;
    private final Binding<?> binding;
    private final Map<String, String> dangers;

    /** Reads a value from the reader. */
    interface Getter<T> {
        T get() throws ReaderException;
    }

    /** Writes a value to the reader. */
    interface Setter<T> {
        void set(T value) throws ReaderException;
    }

    private record Binding<T>(Choices<T> choices, @Nullable Getter<T> getter, Setter<T> setter) {
        Optional<String> read() throws ReaderException {
            return getter == null ? Optional.empty() : Optional.of(choices.format(getter.get()));
        }

        String normalise(String name, String value) {
            return choices.format(choices.parse(name, value));
        }

        void write(String name, String value) throws ReaderException {
            setter.set(choices.parse(name, value));
        }
    }

    private Setting(String name, String description, Binding<?> binding, Map<String, String> dangers) {
        this.name = name;
        this.description = description;
        this.binding = binding;
        this.dangers = dangers;
    }

    static <T> Setting of(String name, String description, Choices<T> choices, Getter<T> getter, Setter<T> setter) {
        return new Setting(name, description, new Binding<>(choices, getter, setter), Map.of());
    }

    /** A setting that the reader has no command to read. */
    static <T> Setting writeOnly(String name, String description, Choices<T> choices, Setter<T> setter) {
        return new Setting(name, description, new Binding<>(choices, null, setter), Map.of());
    }

    /** This setting, where only {@link #force} takes {@code value}; {@code danger} is a sentence that says why. */
    Setting guarding(String value, String danger) {
        return new Setting(name, description, binding, Map.of(binding.normalise(name, value), danger));
    }

    /** Such as "polling-interval". */
    public String name() {
        return name;
    }

    /** What it does, in a few words. */
    public String description() {
        return description;
    }

    /** The values that it takes, such as "on" and "off". A range of numbers is one entry, such as "0..15". */
    public List<String> choices() {
        return binding.choices().words();
    }

    /** Whether a value is a list of choices parted by commas, or "none". */
    public boolean takesSeveral() {
        return binding.choices().takesSeveral();
    }

    /**
     * Asks the reader. Empty if it has no command that tells.
     *
     * @throws NotSupportedException if its firmware lacks the setting
     */
    public Optional<String> value() throws ReaderException {
        return binding.read();
    }

    /** Why {@code value} could lock the host out of the reader, if it could. Only {@link #force} takes such a value. */
    public Optional<String> danger(String value) {
        return Optional.ofNullable(dangers.get(binding.normalise(name, value)));
    }

    /**
     * Writes {@code value} unless the reader says it has it already, and returns whether it wrote.
     *
     * @throws IllegalArgumentException if it is none of the choices, or has a {@link #danger}
     */
    public boolean set(String value) throws ReaderException {
        Optional<String> danger = danger(value);
        if (danger.isPresent()) {
            throw new IllegalArgumentException(
                    name + " " + binding.normalise(name, value) + " must be forced. " + danger.get());
        }
        return force(value);
    }

    /** {@link #set}, also for a value that has a {@link #danger}. */
    public boolean force(String value) throws ReaderException {
        boolean differs = !Optional.of(binding.normalise(name, value)).equals(value());
        if (differs) {
            binding.write(name, value);
        }
        return differs;
    }

    @Override
    public String toString() {
        return name;
    }
}
