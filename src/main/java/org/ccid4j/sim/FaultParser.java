package org.ccid4j.sim;

import java.time.Duration;
import java.util.Locale;
import org.ccid4j.internal.Text;

/** Reads a fault as the command line spells it. */
final class FaultParser {
    private static final String CHOICES = "delay=MILLISECONDS, time-extension=COUNT, lost, duplicate, truncated,"
            + " padded, split, unterminated, wrong-sequence, stall, wedge, hardware-error, card-removal, unplug,"
            + " block-corrupted, block-repeated, block-rejected, block-wait=MULTIPLIER, block-size=IFSC";
    private static final Duration EXTENSION_INTERVAL = Duration.ofMillis(100);

    private FaultParser() {}

    static Fault parse(String text, long seed) {
        String[] parts = text.strip().toLowerCase(Locale.ROOT).split("@", 2);
        try {
            Fault fault = what(parts[0]);
            return parts.length == 1 ? fault : when(fault, parts[1], seed);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    "The fault '" + Text.printable(text) + "' needs a number. Write it like delay=200@3 or lost@5%", e);
        }
    }

    private static Fault what(String text) {
        int equals = text.indexOf('=') + 1;
        String value = text.substring(equals);
        return switch (equals == 0 ? text : text.substring(0, equals)) {
            case "delay=" -> Fault.delay(Duration.ofMillis(Long.parseLong(value)));
            case "time-extension=" -> Fault.timeExtension(Integer.parseInt(value), EXTENSION_INTERVAL);
            case "lost" -> Fault.lostReply();
            case "duplicate" -> Fault.duplicateReply();
            case "truncated" -> Fault.truncatedReply();
            case "padded" -> Fault.paddedReply();
            case "split" -> Fault.splitReply();
            case "unterminated" -> Fault.unterminatedReply();
            case "wrong-sequence" -> Fault.wrongSequence();
            case "stall" -> Fault.stall();
            case "wedge" -> Fault.wedge();
            case "hardware-error" -> Fault.hardwareError();
            case "card-removal" -> Fault.cardRemoval();
            case "unplug" -> Fault.unplug();
            case "block-corrupted" -> Fault.blockCorrupted();
            case "block-repeated" -> Fault.blockRepeated();
            case "block-rejected" -> Fault.blockRejected();
            case "block-wait=" -> Fault.blockWaitRequest(Integer.parseInt(value));
            case "block-size=" -> Fault.blockSizeRequest(Integer.parseInt(value));
            default ->
                throw new IllegalArgumentException(
                        "Unknown fault '" + Text.printable(text) + "'. Choose one of: " + CHOICES);
        };
    }

    private static Fault when(Fault fault, String text, long seed) {
        if (text.endsWith("%")) {
            return fault.withProbability(Double.parseDouble(text.substring(0, text.length() - 1)) / 100, seed);
        }
        return fault.at(Long.parseLong(text));
    }
}
