package org.ccid4j.qa.internal.decode;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * One message or event, in words. It holds no secret that the decoder knows of.
 *
 * @param packet the number of the capture's packet that completed it
 * @param time since the first packet
 * @param endpoint bus, device and endpoint number, as Wireshark writes them
 * @param message such as XfrBlock
 * @param status what a reply says of itself; empty otherwise
 * @param roundTrip for a reply, the time since its command
 * @param name what the data is, such as "Get UID"; may be empty
 * @param data in hex, with {@code **} for each masked byte
 */
public record DecodedFrame(
        long packet,
        Duration time,
        String endpoint,
        boolean toReader,
        String message,
        Optional<Integer> slot,
        Optional<Integer> sequence,
        String status,
        Optional<Duration> roundTrip,
        String name,
        String data) {
    private static final int TIME_WIDTH = 11;

    /** The time in seconds, to the microsecond. */
    public BigDecimal seconds() {
        return BigDecimal.valueOf(TimeUnit.MICROSECONDS.convert(time), 6);
    }

    /** The round trip in milliseconds, to the microsecond. */
    public Optional<BigDecimal> roundTripMillis() {
        return roundTrip.map(span -> BigDecimal.valueOf(TimeUnit.MICROSECONDS.convert(span), 3));
    }

    /** All but the time, the place and the direction. */
    public String summary() {
        StringBuilder text = new StringBuilder(message);
        slot.ifPresent(number -> text.append(" slot ").append(number));
        sequence.ifPresent(number -> text.append(" seq ").append(number));
        if (!status.isEmpty()) {
            text.append(" [").append(status);
            roundTripMillis()
                    .ifPresent(millis -> text.append(", ").append(millis).append(" ms"));
            text.append(']');
        }
        if (!name.isEmpty() || !data.isEmpty()) {
            text.append("  ")
                    .append(name)
                    .append(name.isEmpty() || data.isEmpty() ? "" : ": ")
                    .append(data);
        }
        return text.toString();
    }

    @Override
    public String toString() {
        String seconds = seconds().toPlainString();
        return " ".repeat(Math.max(0, TIME_WIDTH - seconds.length())) + seconds + " " + endpoint
                + (toReader ? " > " : " < ") + summary();
    }
}
