package org.ccid4j.smartcardio;

import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Simulator;
import org.jspecify.annotations.Nullable;

/**
 * The system properties that say which readers to use. Each is null if it is not set.
 *
 * @param sim as the command line's --sim
 * @param usbip as its --usbip
 */
record Settings(@Nullable String sim, @Nullable String usbip) implements Hub.Source {
    private static final String SIM = "ccid4j.sim";
    private static final String USBIP = "ccid4j.usbip";
    private static final String TIMEOUT = "ccid4j.timeout";

    /** The API has no way to ask for more, and a card can take minutes to make an RSA key. */
    private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(2);

    /** Nobody holds a card to a silent reader for minutes; its reply is lost. */
    private static final Duration CONTACTLESS_SILENCE = Duration.ofSeconds(30);

    /** A reader can be opened only once, so all factories with the same settings must share it. */
    private static final Map<String, Hub> HUBS = new HashMap<>();

    static Settings current() {
        return new Settings(System.getProperty(SIM), System.getProperty(USBIP));
    }

    Hub sharedHub() {
        synchronized (HUBS) {
            return HUBS.computeIfAbsent(sim + "\n" + usbip, key -> new Hub(this));
        }
    }

    @Override
    public Duration contactlessSilence() {
        return System.getProperty(TIMEOUT) == null ? CONTACTLESS_SILENCE : Deadline.FOREVER;
    }

    @Override
    public Readers open() throws ReaderException {
        String timeout = System.getProperty(TIMEOUT);
        Duration limit = timeout == null ? DEFAULT_TIMEOUT : parseSeconds(timeout);
        Readers readers = openBackEnd();
        readers.setTimeout(limit);
        return readers;
    }

    private Readers openBackEnd() throws ReaderException {
        if (sim != null && usbip != null) {
            throw new ReaderException("The system properties " + SIM + " and " + USBIP + " are both set; choose one");
        }
        try {
            if (sim != null) {
                return Readers.of(Simulator.of(sim));
            }
            return usbip != null ? Readers.usbip(usbip) : Readers.usb();
        } catch (IllegalArgumentException | UncheckedIOException e) {
            throw new ReaderException(
                    "The system property " + (sim != null ? SIM : USBIP) + " cannot be used: " + e.getMessage(), e);
        }
    }

    private static Duration parseSeconds(String text) throws ReaderException {
        if (text.matches("[0-9]{1,6}(\\.[0-9]{1,3})?")) {
            Duration limit =
                    Duration.ofMillis(new BigDecimal(text).movePointRight(3).longValue());
            if (!limit.isZero()) {
                return limit;
            }
        }
        throw new ReaderException("The system property " + TIMEOUT
                + " is a number of seconds from 0.001 to 999999, not '" + Text.printable(text) + "'");
    }
}
