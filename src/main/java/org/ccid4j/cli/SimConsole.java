package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedContactCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;

/** The lines on standard input that steer {@code sim serve}. Each that was carried out is answered with "ok". */
final class SimConsole {
    static final String CHOICES = "tap [CARD], lift, insert SLOT CARD, remove SLOT, unplug, plug, fault FAULT[@WHEN],"
            + " clear-faults, screen, quit";
    private static final String DEFAULT_CARD = "classic1k";

    private final Simulator simulator;
    private final SimulatedReader reader;
    private final Context context;
    private long nextSeed;
    private Optional<SimulatedCard> lastCard;

    SimConsole(Simulator simulator, SimulatedReader reader, long seed, Context context) {
        this.simulator = simulator;
        this.reader = reader;
        this.nextSeed = seed;
        this.context = context;
        this.lastCard = reader.hasAntenna() ? reader.card() : Optional.empty();
    }

    /** Each fault gets a seed of its own, or two of the same share would always strike together. */
    void inject(String fault) {
        reader.inject(Fault.parse(fault, nextSeed++));
    }

    /** Returns after "quit". The end of the input does not end it, so that it can run in the background. */
    void run() throws IOException, InterruptedException {
        BufferedReader input =
                new BufferedReader(new InputStreamReader(context.terminal().in(), UTF_8));
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            String line = text.replace("\uFEFF", "").strip();
            if (line.equalsIgnoreCase("quit")) {
                return;
            }
            if (!line.isEmpty() && !line.startsWith("#")) {
                answer(line);
            }
        }
        Thread.currentThread().join();
    }

    private void answer(String line) {
        String[] words = line.split("\\s+", 2);
        try {
            obey(words[0].toLowerCase(Locale.ROOT), words.length == 2 ? words[1] : "");
            context.output().result("ok " + line, JsonObject.of("event", "ok").with("line", line));
        } catch (IllegalArgumentException | IllegalStateException | UncheckedIOException e) {
            context.output().note("ccid: " + line + ": " + e.getMessage());
        }
    }

    private void obey(String verb, String rest) {
        switch (verb) {
            case "tap" -> tap(rest);
            case "lift" -> reader.lift();
            case "insert" -> {
                String[] slotAndCard = rest.split("\\s+", 2);
                reader.insert(
                        slot(slotAndCard[0]), SimulatedContactCard.of(slotAndCard.length == 2 ? slotAndCard[1] : ""));
            }
            case "remove" -> reader.remove(slot(rest));
            case "unplug" -> simulator.unplug(reader);
            case "plug" -> simulator.plug(reader);
            case "fault" -> inject(rest);
            case "clear-faults" -> reader.clearFaults();
            case "screen" ->
                reader.screen()
                        .orElseThrow(() -> new IllegalStateException("this reader has no display"))
                        .draw()
                        .lines()
                        .forEach(context.output()::line);
            default -> throw new IllegalArgumentException("unknown. Choose one of: " + CHOICES);
        }
    }

    /** With no name, the last card comes back, with what was written to it. */
    private void tap(String kind) {
        SimulatedCard card =
                kind.isEmpty() ? lastCard.orElseGet(() -> SimulatedCard.of(DEFAULT_CARD)) : SimulatedCard.of(kind);
        reader.tap(card);
        lastCard = Optional.of(card);
    }

    private static int slot(String number) {
        if (!number.matches("[0-9]{1,3}")) {
            throw new IllegalArgumentException("the number of a slot is needed");
        }
        return Integer.parseInt(number);
    }
}
