package org.ccid4j.acs;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;

/** The PICC operating parameter (ACR122U manual, sections 6.4 and 6.5), which the ACR1222L has too. Never cached. */
final class PiccParameter {
    private static final int GET = 0x50;
    private static final int SET = 0x51;
    private static final int SUCCESS = 0x90;
    private static final Duration FAST = Duration.ofMillis(250);
    private static final Duration SLOW = Duration.ofMillis(500);

    private static final BitLayout<PiccOption> OPTIONS = new BitLayout<>(PiccOption.class, "option")
            .with(PiccOption.TYPE_A, 0x01)
            .with(PiccOption.TYPE_B, 0x02)
            .with(PiccOption.TOPAZ, 0x04)
            .with(PiccOption.FELICA_212, 0x08)
            .with(PiccOption.FELICA_424, 0x10)
            .with(PiccOption.FAST_POLLING, 0x20)
            .with(PiccOption.AUTO_ATS, 0x40)
            .with(PiccOption.AUTO_POLLING, 0x80);

    static final BitLayout<Technology> TECHNOLOGIES = new BitLayout<>(Technology.class, "polling")
            .with(Technology.TYPE_A, 0x01)
            .with(Technology.TYPE_B, 0x02)
            .with(Technology.TOPAZ, 0x04)
            .with(Technology.FELICA, 0x18);

    private final ReaderChannel channel;

    PiccParameter(ReaderChannel channel) {
        this.channel = channel;
    }

    Set<PiccOption> options() throws ReaderException {
        return OPTIONS.decode(read());
    }

    void setOptions(Set<PiccOption> options) throws ReaderException {
        write(OPTIONS.encode(options, channel));
    }

    boolean has(PiccOption option) throws ReaderException {
        return options().contains(option);
    }

    void set(PiccOption option, boolean on) throws ReaderException {
        int bit = OPTIONS.encode(Set.of(option), channel);
        change(bit, on ? bit : 0);
    }

    Set<Technology> technologies() throws ReaderException {
        return TECHNOLOGIES.decode(read());
    }

    void setTechnologies(Set<Technology> technologies) throws ReaderException {
        change(TECHNOLOGIES.mask(), TECHNOLOGIES.encode(technologies, channel));
    }

    Duration interval() throws ReaderException {
        return has(PiccOption.FAST_POLLING) ? FAST : SLOW;
    }

    void setInterval(Duration interval) throws ReaderException {
        if (!interval.equals(FAST) && !interval.equals(SLOW)) {
            throw new IllegalArgumentException(
                    "the polling interval must be 0.25 s or 0.5 s, not " + Text.seconds(interval));
        }
        set(PiccOption.FAST_POLLING, interval.equals(FAST));
    }

    List<Setting> settings(AcsReader reader) {
        return List.of(
                Setting.of("polling", "Look for tags", Choices.onOff(), reader::isPolling, reader::setPolling),
                Setting.of(
                        "polling-types",
                        "The kinds of tag to look for",
                        Choices.severalOf(reader.technologies()),
                        reader::polledTechnologies,
                        reader::setPolledTechnologies),
                Setting.of(
                        "polling-interval",
                        "The time between two searches for a tag",
                        Choices.millis(List.of(FAST, SLOW)),
                        this::interval,
                        this::setInterval),
                Setting.of(
                        "auto-ats",
                        "Activate ISO 14443-4 on type A tags that offer it",
                        Choices.onOff(),
                        () -> has(PiccOption.AUTO_ATS),
                        on -> set(PiccOption.AUTO_ATS, on)));
    }

    private void change(int mask, int bits) throws ReaderException {
        channel.exclusively(() -> {
            int old = read();
            if ((old & mask) != bits) {
                write((old & ~mask) | bits);
            }
        });
    }

    private int read() throws ReaderException {
        return valueOf("Reading the PICC operating parameter", channel.send(ReaderChannel.pseudoApdu(GET, 0)));
    }

    private void write(int value) throws ReaderException {
        String action = "Setting the PICC operating parameter";
        Bytes reply = channel.send(ReaderChannel.pseudoApdu(SET, value));
        // A bare 90 00 may be the value 00 or plain success; neither is a refusal.
        if (!reply.equals(Replies.SUCCESS)) {
            channel.checkEcho(action, value, valueOf(action, reply));
        }
    }

    /** Firmware gives it alone, behind 90, before 90 00 or as a peripheral reply. The length tells which. */
    private int valueOf(String action, Bytes reply) throws ReaderException {
        if (reply.length() == 2 && reply.get(0) == SUCCESS) {
            return reply.get(1);
        }
        Bytes value = ReaderChannel.unwrap(reply).orElse(Replies.withoutSuccess(reply));
        if (value.length() != 1) {
            throw channel.unexpected(action, reply);
        }
        return value.get(0);
    }
}
