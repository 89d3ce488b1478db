package org.ccid4j.cli;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Stack;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acos6;
import org.ccid4j.acs.Acos6.KeyId;
import org.ccid4j.acs.Acos6.KeySize;
import org.ccid4j.acs.Acos6Sam;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** One step of {@code ccid sam}. Running the last one runs them all. */
@Command(preprocessor = SamStep.SharedOptions.class)
abstract class SamStep implements Action {
    static final String CIPHERS = "triple-des (the default), des, three-key-des or aes.";

    @Spec
    private @Nullable CommandSpec spec;

    /** What a step does. Its result is empty if it has none. */
    interface Call {
        Bytes on(Acos6Sam sam) throws ReaderException;
    }

    /** The same for a step that never has a result. */
    interface Effect {
        void on(Acos6Sam sam) throws ReaderException;
    }

    /** For a step that is given twice, picocli makes a copy that lacks options such as --json. This gives them back. */
    static final class SharedOptions implements IParameterPreprocessor {
        @Override
        public boolean preprocess(Stack<String> words, CommandSpec step, ArgSpec argument, Map<String, Object> info) {
            for (OptionSpec option : step.parent().options()) {
                if (option.inherited() && step.findOption(option.longestName()) == null) {
                    step.addOption(option.toBuilder().build());
                }
            }
            return false;
        }
    }

    /** Checks the step's words. */
    abstract Call call();

    /** The same, and the lengths and combinations that the SAM's class checks. */
    Call checkedCall() throws ReaderException {
        Call call = call();
        call.on(Acos6Sam.dryRun());
        return call;
    }

    @Override
    public final void run(Context context) throws IOException {
        CommandSpec sam = Objects.requireNonNull(spec).parent();
        ((SamCommand) sam.userObject())
                .run(context, sam.commandLine().getParseResult().subcommands());
    }

    static Call noResult(Effect effect) {
        return sam -> {
            effect.on(sam);
            return Bytes.EMPTY;
        };
    }

    /** The constant that {@code word} names, as "triple-des" does TRIPLE_DES. */
    static <E extends Enum<E>> E choice(Class<E> type, String what, String word) {
        StringJoiner choices = new StringJoiner(", ");
        for (E constant : type.getEnumConstants()) {
            String name = constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
            if (name.equalsIgnoreCase(word.replace('_', '-'))) {
                return constant;
            }
            choices.add(name);
        }
        throw new IllegalArgumentException("'" + word + "' is no " + what + ". Give one of: " + choices);
    }

    static Acos6.Cipher cipher(String word) {
        return choice(Acos6.Cipher.class, "cipher", word);
    }

    static KeyId keyId(String word) {
        Matcher parts = Pattern.compile("(?i)(local|global):([0-9]{1,9})").matcher(word);
        if (!parts.matches()) {
            throw new IllegalArgumentException("A KEY is local:N or global:N, where N is its index in the key file");
        }
        return new KeyId(parts.group(1).equalsIgnoreCase("local"), Integer.parseInt(parts.group(2)));
    }

    static KeySize keySize(int bytes) {
        return switch (bytes) {
            case 8 -> KeySize.BYTES_8;
            case 16 -> KeySize.BYTES_16;
            case 24 -> KeySize.BYTES_24;
            default -> throw new IllegalArgumentException("--size is 8, 16 or 24, not " + bytes);
        };
    }

    static int twoBytes(String what, Bytes value) {
        if (value.length() != 2) {
            throw new IllegalArgumentException(what + " has four hex digits, not " + 2 * value.length());
        }
        return value.get(0) << 8 | value.get(1);
    }
}
