package org.ccid4j.acs;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;

/** The ACS ACR1552U and its modules. Section numbers are those of its manual, version 1.05. */
public final class Acr1552u extends AcsReader {
    private static final int UI_BEHAVIOUR = 0x21;
    private static final int POLLING_OPTION = 0x23;
    private static final int BUZZER = 0x28;
    private static final int LED_STATE = 0x29;
    private static final int POLLING_TYPE = 0x0120;

    private static final int BEEP_ON_ARRIVAL = 0x08;
    private static final int POLLS = 0x01;
    private static final int INTERVAL_SHIFT = 4;
    private static final int INTERVAL_MASK = 0x30;
    private static final Duration BEEP_STEP = Duration.ofMillis(10);
    private static final List<Duration> INTERVALS =
            List.of(Duration.ofMillis(250), Duration.ofMillis(500), Duration.ofMillis(1000), Duration.ofMillis(2500));

    private static final BitLayout<Led> LEDS =
            new BitLayout<>(Led.class, "LED").with(Led.BLUE, 0x01).with(Led.GREEN, 0x02);

    /** The byte that is sent first is the high one. */
    private static final BitLayout<Technology> TECHNOLOGIES = new BitLayout<>(Technology.class, "polling")
            .with(Technology.TYPE_A, 0x0100)
            .with(Technology.TYPE_B, 0x0200)
            .with(Technology.FELICA, 0x0400)
            .with(Technology.TOPAZ, 0x1000)
            .with(Technology.INNOVATRON, 0x2000)
            .with(Technology.SRI, 0x4000)
            .with(Technology.PICOPASS_B, 0x01)
            .with(Technology.PICOPASS_15693, 0x02)
            .with(Technology.ISO15693, 0x04)
            .with(Technology.CTS, 0x08);

    Acr1552u(Reader reader) {
        super(reader, ReaderChannel.escapes(reader));
    }

    /** Opens an ACR1552U. Any other reader is a {@link NotSupportedException}. */
    public static Acr1552u open(ReaderInfo info) throws ReaderException {
        return Models.open(info, Acr1552u.class);
    }

    /** An ACR1552U that is open already. Closing either closes both. */
    public static Acr1552u of(Reader reader) throws ReaderException {
        return Models.of(reader, Acr1552u.class);
    }

    @Override
    public String serialNumber() throws ReaderException {
        return Peripherals.serialNumber(channel);
    }

    @Override
    public Set<Led> leds() {
        return LEDS.constants();
    }

    @Override
    public void setLitLeds(Set<Led> lit) throws ReaderException {
        channel.writeByte("Setting the LEDs", LED_STATE, LEDS.encode(lit, this));
    }

    @Override
    public void beep(Duration length) throws ReaderException {
        channel.writeByte("Beeping", BUZZER, Limits.steps("a beep", length, BEEP_STEP, 1, 0xFF));
    }

    @Override
    public void setBeepOnTap(boolean on) throws ReaderException {
        channel.changeBits("Switching the beep on a tap", UI_BEHAVIOUR, BEEP_ON_ARRIVAL, on ? BEEP_ON_ARRIVAL : 0);
    }

    @Override
    public Set<Technology> technologies() {
        return TECHNOLOGIES.constants();
    }

    @Override
    public Set<Technology> polledTechnologies() throws ReaderException {
        Bytes types = channel.peripheral("Reading the polling types", POLLING_TYPE, Bytes.EMPTY, 2);
        return TECHNOLOGIES.decode(types.get(0) << 8 | types.get(1));
    }

    @Override
    public void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        int bits = TECHNOLOGIES.encode(technologies, this);
        channel.peripheral("Setting the polling types", POLLING_TYPE, Bytes.of(bits >> 8, bits & 0xFF), 2);
    }

    @Override
    public boolean isPolling() throws ReaderException {
        return (channel.readByte("Reading the polling option", POLLING_OPTION) & POLLS) != 0;
    }

    @Override
    public void setPolling(boolean on) throws ReaderException {
        channel.changeBits("Switching polling", POLLING_OPTION, POLLS, on ? POLLS : 0);
    }

    @Override
    public Duration pollingInterval() throws ReaderException {
        int option = channel.readByte("Reading the polling option", POLLING_OPTION);
        return INTERVALS.get((option & INTERVAL_MASK) >> INTERVAL_SHIFT);
    }

    @Override
    public void setPollingInterval(Duration interval) throws ReaderException {
        if (!INTERVALS.contains(interval)) {
            throw new IllegalArgumentException(
                    "the polling interval must be 0.25 s, 0.5 s, 1 s or 2.5 s, not " + Text.seconds(interval));
        }
        int bits = INTERVALS.indexOf(interval) << INTERVAL_SHIFT;
        channel.changeBits("Setting the polling interval", POLLING_OPTION, INTERVAL_MASK, bits);
    }

    @Override
    public List<Setting> settings() {
        return List.of(
                Setting.of("polling", "Look for tags", Choices.onOff(), this::isPolling, this::setPolling),
                Setting.of(
                        "polling-types",
                        "The kinds of tag to look for",
                        Choices.severalOf(technologies()),
                        this::polledTechnologies,
                        this::setPolledTechnologies),
                Setting.of(
                        "polling-interval",
                        "The time between two searches for a tag",
                        Choices.millis(INTERVALS),
                        this::pollingInterval,
                        this::setPollingInterval));
    }

    @Override
    Bytes readFirmwareVersion() throws ReaderException {
        return Peripherals.firmwareVersion(channel);
    }

    @Override
    Set<Capability> capabilities() {
        return EnumSet.of(Capability.SERIAL_NUMBER);
    }
}
