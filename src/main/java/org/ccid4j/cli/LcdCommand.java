package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1222l;
import org.ccid4j.acs.Lcd;
import org.ccid4j.acs.LcdFont;
import org.ccid4j.acs.LcdImage;
import org.ccid4j.acs.LcdScroll;
import org.ccid4j.acs.LcdStyle;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.sim.SimulatedScreen;
import org.ccid4j.sim.Simulator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Drive the ACR1222L's display.",
        footer = "%nWith --sim acr1222l, the simulated display is drawn after the command.",
        subcommands = {
            LcdCommand.ShowText.class,
            LcdCommand.ShowImage.class,
            LcdCommand.Clear.class,
            LcdCommand.Scroll.class,
            LcdCommand.Contrast.class,
            LcdCommand.Backlight.class
        })
final class LcdCommand {
    /** Something done to the display. */
    interface Change {
        void apply(Lcd lcd) throws ReaderException;
    }

    /** Checks its input, changes the display, and shows the result if the display is simulated. */
    abstract static class Subcommand implements Action {
        @Option(names = "--screenshot", paramLabel = "FILE", description = "With --sim: save the display as a PNG.")
        private @Nullable Path screenshot;

        abstract Change prepare() throws IOException;

        @Override
        public void run(Context context) throws IOException {
            if (screenshot != null && context.simulator().isEmpty()) {
                throw new IllegalArgumentException("--screenshot needs --sim acr1222l; a real display cannot be read");
            }
            Change change = prepare();
            ReaderInfo info = context.readerInfo();
            try (Acr1222l reader = Acr1222l.open(info)) {
                change.apply(reader.lcd());
            }
            Optional<SimulatedScreen> screen = context.simulator().flatMap(simulator -> screenAt(simulator, info));
            if (screen.isPresent() && screenshot != null) {
                Pictures.save(screen.get(), screenshot);
            }
            screen.ifPresent(shown -> print(shown, context.output()));
            context.output().json(JsonObject.of("screen", screen.map(Subcommand::describe)));
        }

        private static Optional<SimulatedScreen> screenAt(Simulator simulator, ReaderInfo info) {
            List<String> ports = simulator.devices().stream()
                    .map(device -> device.info().portPath())
                    .toList();
            return simulator.readers().get(ports.indexOf(info.portPath())).screen();
        }

        private static void print(SimulatedScreen screen, Output output) {
            screen.draw().lines().forEach(output::line);
            screen.lines().stream().filter(line -> !line.isEmpty()).forEach(output::line);
            output.line("(backlight " + (screen.backlight() ? "on" : "off") + ", contrast " + screen.contrast()
                    + ", scrolling " + scrolling(screen) + ")");
        }

        private static JsonObject describe(SimulatedScreen screen) {
            return JsonObject.of("lines", screen.lines())
                    .with("backlight", screen.backlight())
                    .with("contrast", screen.contrast())
                    .with("scrolling", scrolling(screen))
                    .with("pixels", screen.pixels());
        }

        private static String scrolling(SimulatedScreen screen) {
            return screen.scrolling().name().toLowerCase(Locale.ROOT);
        }
    }

    @Command(
            name = "text",
            description = "Show up to four lines of 16 columns.",
            footer = "%nOne or two lines may have ISO 8859-15 and Chinese (GB 2312); three or four only ASCII.")
    static final class ShowText extends Subcommand {
        @Parameters(paramLabel = "LINE", arity = "1..*", description = "One line an argument.")
        private List<String> lines = new ArrayList<>();

        @Option(
                names = "--font",
                paramLabel = "FONT",
                description = "a, b, c or gb. Default: a, or c for over two lines.")
        private @Nullable LcdFont font;

        @Option(names = "--bold", description = "In bold.")
        private boolean bold;

        @Option(
                names = "--at",
                paramLabel = "LINE,COLUMN",
                description = "Put one line of text here, counted from 0, and leave the rest of the display.")
        private @Nullable String position;

        @Override
        Change prepare() {
            LcdStyle style = new LcdStyle(Optional.ofNullable(font), bold);
            if (position == null) {
                return lcd -> lcd.show(style, lines.toArray(new String[0]));
            }
            if (lines.size() > 1) {
                throw new IllegalArgumentException("--at takes one line of text, not " + lines.size());
            }
            int[] at = numbers("--at", position, "LINE,COLUMN");
            return lcd -> lcd.write(at[0], at[1], lines.get(0), style);
        }
    }

    @Command(name = "image", description = "Show a picture of any size, scaled to fit and dithered.")
    static final class ShowImage extends Subcommand {
        @Parameters(paramLabel = "FILE", description = "A PNG, JPEG, GIF or BMP file.")
        private Path file = Path.of("");

        @Option(names = "--invert", description = "Swap dark and light.")
        private boolean invert;

        @Option(
                names = "--layout",
                paramLabel = "LAYOUT",
                description = "rows, as the manual says; or tiles, if the picture comes out scrambled.")
        private Lcd.GraphicLayout layout = Lcd.GraphicLayout.ROWS;

        @Override
        Change prepare() throws IOException {
            LcdImage image = Pictures.load(file);
            return lcd -> {
                lcd.setGraphicLayout(layout);
                lcd.draw(invert ? image.inverted() : image);
            };
        }
    }

    @Command(name = "clear", description = "Clear the display.")
    static final class Clear extends Subcommand {
        @Override
        Change prepare() {
            return Lcd::clear;
        }
    }

    @Command(name = "scroll", description = "Scroll what is shown, pause that, or stop it.")
    static final class Scroll extends Subcommand {
        @Parameters(
                paramLabel = "HOW",
                arity = "0..1",
                description = "left, right, up, down, pause or stop. Default: left.")
        private String how = "left";

        @Option(
                names = "--area",
                paramLabel = "X,Y,WIDTH,HEIGHT",
                description = "What moves. X and WIDTH count columns of 8 pixels. Default: 0,0,16,32.")
        private @Nullable String area;

        @Option(names = "--step", paramLabel = "PIXELS", description = "The size of a move, 1 to 15. Default: 1.")
        private @Nullable Integer step;

        @Option(
                names = "--period",
                paramLabel = "UNITS",
                description = "The time between moves: an odd number in 1-7, 17-23, 129-135 or 145-151. Default: 17.")
        private @Nullable Integer period;

        @Override
        Change prepare() {
            return switch (how.toLowerCase(Locale.ROOT)) {
                case "pause" -> Lcd::pauseScrolling;
                case "stop" -> Lcd::stopScrolling;
                case "left" -> towards(LcdScroll.Direction.LEFT);
                case "right" -> towards(LcdScroll.Direction.RIGHT);
                case "up" -> towards(LcdScroll.Direction.UP);
                case "down" -> towards(LcdScroll.Direction.DOWN);
                default ->
                    throw new IllegalArgumentException(
                            "'" + how + "' is none of left, right, up, down, pause and stop");
            };
        }

        private Change towards(LcdScroll.Direction direction) {
            LcdScroll scroll = LcdScroll.towards(direction);
            if (area != null) {
                int[] box = numbers("--area", area, "X,Y,WIDTH,HEIGHT");
                scroll = scroll.withArea(box[0], box[1], box[2], box[3]);
            }
            LcdScroll chosen = scroll.withStep(Objects.requireNonNullElse(step, scroll.step()))
                    .withPeriod(Objects.requireNonNullElse(period, scroll.period()));
            return lcd -> lcd.scroll(chosen);
        }
    }

    @Command(name = "contrast", description = "Set the contrast.")
    static final class Contrast extends Subcommand {
        @Parameters(paramLabel = "LEVEL", description = "0 to 15; higher is brighter.")
        private int level;

        @Override
        Change prepare() {
            return lcd -> lcd.setContrast(level);
        }
    }

    @Command(name = "backlight", description = "Switch the backlight.")
    static final class Backlight extends Subcommand {
        @Parameters(paramLabel = "STATE", description = "on or off.")
        private String state = "";

        @Override
        Change prepare() {
            boolean on = state.equalsIgnoreCase("on");
            if (!on && !state.equalsIgnoreCase("off")) {
                throw new IllegalArgumentException("The backlight is on or off, not '" + state + "'");
            }
            return lcd -> lcd.setBacklight(on);
        }
    }

    /** As many numbers, parted by commas, as {@code form} names. */
    private static int[] numbers(String option, String text, String form) {
        String[] parts = text.strip().split("\\s*,\\s*", -1);
        if (parts.length != form.split(",", -1).length
                || !Arrays.stream(parts).allMatch(part -> part.matches("-?[0-9]{1,9}"))) {
            throw new IllegalArgumentException(option + " takes the numbers " + form + ", not '" + text + "'");
        }
        return Arrays.stream(parts).mapToInt(Integer::parseInt).toArray();
    }
}
