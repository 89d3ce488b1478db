package org.ccid4j.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.ccid4j.acs.Acr122u;
import org.ccid4j.acs.AcsReader;
import org.ccid4j.acs.Led;
import org.ccid4j.acs.LedPattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Light the named LEDs and switch the others off.",
        footer =
                "%nThe ACR122U has green and red, the ACR1552U green and blue, and the ACR1222L those three and orange.")
final class LedCommand implements Action {
    private static final String OFF = "off";

    @Parameters(
            paramLabel = "COLOUR",
            arity = "0..*",
            description = "green, blue, orange or red; or off. With none, print those that are lit.")
    private List<String> colours = new ArrayList<>();

    @Option(names = "--blink", paramLabel = "TIMES", description = "ACR122U: blink them, then return to what was lit.")
    private @Nullable Integer blinks;

    @Option(
            names = "--phase",
            paramLabel = "MILLISECONDS",
            description = "With --blink: how long they are lit, and how long dark. Default: 500.")
    private @Nullable Integer phase;

    @Option(names = "--beep", description = "With --blink: beep while they are lit.")
    private boolean beep;

    @Override
    public void run(Context context) throws IOException {
        Set<Led> wanted = parse();
        if (blinks != null) {
            LedPattern pattern = pattern(wanted, blinks);
            try (Acr122u reader = Acr122u.open(context.readerInfo())) {
                context.output().json(describe(reader.play(pattern)));
            }
            return;
        }
        if (beep || phase != null) {
            throw new IllegalArgumentException("--beep and --phase need --blink TIMES");
        }
        try (AcsReader reader = AcsReader.open(context.readerInfo())) {
            if (colours.isEmpty()) {
                Set<Led> lit = reader.litLeds();
                context.output().result(lit.isEmpty() ? OFF : String.join(" ", words(lit)), describe(lit));
            } else {
                reader.setLitLeds(wanted);
                context.output().json(describe(wanted));
            }
        }
    }

    private Set<Led> parse() {
        Set<Led> leds = EnumSet.noneOf(Led.class);
        if (colours.size() == 1 && colours.get(0).equalsIgnoreCase(OFF)) {
            return leds;
        }
        for (String list : colours) {
            for (String colour : list.split(",", -1)) {
                leds.add(EnumSet.allOf(Led.class).stream()
                        .filter(led -> led.name().equalsIgnoreCase(colour.strip()))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("'" + colour + "' is no colour. Give any of "
                                + String.join(", ", words(EnumSet.allOf(Led.class))) + ", or off alone")));
            }
        }
        return leds;
    }

    private LedPattern pattern(Set<Led> leds, int times) {
        if (leds.isEmpty()) {
            throw new IllegalArgumentException("--blink needs a colour");
        }
        Duration length = Duration.ofMillis(Objects.requireNonNullElse(phase, 500));
        LedPattern pattern = LedPattern.of(length, length).repeated(times);
        for (Led led : leds) {
            pattern = pattern.withFirstLit(led);
        }
        return beep ? pattern.withBuzzerInFirst() : pattern;
    }

    private static JsonObject describe(Set<Led> lit) {
        return JsonObject.of("lit", words(lit));
    }

    private static List<String> words(Set<Led> leds) {
        return leds.stream().map(led -> led.name().toLowerCase(Locale.ROOT)).toList();
    }
}
