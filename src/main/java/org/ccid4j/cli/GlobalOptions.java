package org.ccid4j.cli;

import static picocli.CommandLine.ScopeType.INHERIT;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of every command, before or after its name. */
@Command
final class GlobalOptions {
    /** Those that the next argument belongs to, so that it is not taken for the command. */
    static final Set<String> WITH_VALUE =
            Set.of("--reader", "--slot", "--sim", "--usbip", "--timeout", "--trace", "--replay");

    @Option(
            names = "--reader",
            paramLabel = "SELECTOR",
            scope = INHERIT,
            description = "A port path, serial number, VID:PID or part of the name.")
    String reader = "";

    @Option(
            names = "--slot",
            paramLabel = "SLOT",
            scope = INHERIT,
            description = "A number, picc, or sam1 and so on. Default: the first that is no SAM.")
    @Nullable
    String slot;

    @Option(
            names = "--sim",
            paramLabel = "MODEL[:CARD]",
            scope = INHERIT,
            description = "A simulated reader, such as acr122u:classic1k. CARD may be a dump file.")
    @Nullable
    String sim;

    @Option(
            names = "--usbip",
            paramLabel = "HOST[:PORT]",
            scope = INHERIT,
            description = "The readers that a USB/IP server exports.")
    @Nullable
    String usbip;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            scope = INHERIT,
            converter = Seconds.class,
            description = "The longest wait for a card or an answer. Default: 30.")
    @Nullable
    Duration timeout;

    @Option(names = "--json", scope = INHERIT, description = "Print JSON.")
    boolean json;

    @Option(
            names = {"-v", "--verbose"},
            scope = INHERIT,
            description = "Print each frame, decoded, on standard error.")
    boolean verbose;

    @Option(
            names = "--trace",
            paramLabel = "FILE",
            scope = INHERIT,
            description = "Record the USB traffic as a pcap file.")
    @Nullable
    Path trace;

    @Option(
            names = "--replay",
            paramLabel = "FILE",
            scope = INHERIT,
            description = "Let a trace stand in for the reader.")
    @Nullable
    Path replay;

    @Option(
            names = {"-h", "--help"},
            scope = INHERIT,
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(names = "--version", scope = INHERIT, versionHelp = true, description = "Show the version.")
    boolean version;

    /** Reads a number of seconds, such as 2.5. */
    static final class Seconds implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            if (!text.matches("[0-9]{1,9}(\\.[0-9]*)?|\\.[0-9]+")) {
                throw new TypeConversionException("'" + text + "' is no number of seconds, such as 5 or 0.5");
            }
            return Duration.ofNanos(new BigDecimal(text)
                    .movePointRight(9)
                    .setScale(0, RoundingMode.UP)
                    .longValue());
        }
    }
}
