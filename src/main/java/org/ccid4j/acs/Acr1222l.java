package org.ccid4j.acs;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;

/** The ACS ACR1222L. Section numbers are those of its manual, versions 1.03 and 1.04. */
public final class Acr1222l extends AcsReader {
    private static final int BUZZER = 0x28;
    private static final int FOUR_LEDS = 0x44;
    private static final int UI_BEHAVIOUR = 0x21;
    private static final int BEEP_ON_TAP = 0x18;
    private static final Duration BEEP_STEP = Duration.ofMillis(100);

    private static final BitLayout<Led> LEDS = new BitLayout<>(Led.class, "LED")
            .with(Led.GREEN, 0x01)
            .with(Led.BLUE, 0x02)
            .with(Led.ORANGE, 0x04)
            .with(Led.RED, 0x08);

    private final PiccParameter parameter;

    Acr1222l(Reader reader) {
        super(reader, ReaderChannel.escapes(reader));
        this.parameter = new PiccParameter(channel);
    }

    /** Opens an ACR1222L. Any other reader is a {@link NotSupportedException}. */
    public static Acr1222l open(ReaderInfo info) throws ReaderException {
        return Models.open(info, Acr1222l.class);
    }

    /** An ACR1222L that is open already. Closing either closes both. */
    public static Acr1222l of(Reader reader) throws ReaderException {
        return Models.of(reader, Acr1222l.class);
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
        channel.run("Setting the LEDs", ReaderChannel.pseudoApdu(FOUR_LEDS, LEDS.encode(lit, this)));
    }

    @Override
    public void beep(Duration length) throws ReaderException {
        // The byte of the reply is a timer, not an echo.
        channel.writeByte("Beeping", BUZZER, Limits.steps("a beep", length, BEEP_STEP, 1, 0xFF));
    }

    @Override
    public void setBeepOnTap(boolean on) throws ReaderException {
        require(Capability.UI_BEHAVIOUR);
        channel.changeBits("Switching the beep on a tap", UI_BEHAVIOUR, BEEP_ON_TAP, on ? BEEP_ON_TAP : 0);
    }

    @Override
    public Set<Technology> technologies() {
        return PiccParameter.TECHNOLOGIES.constants();
    }

    @Override
    public Set<Technology> polledTechnologies() throws ReaderException {
        return parameter.technologies();
    }

    @Override
    public void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        parameter.setTechnologies(technologies);
    }

    @Override
    public boolean isPolling() throws ReaderException {
        return parameter.has(PiccOption.AUTO_POLLING);
    }

    @Override
    public void setPolling(boolean on) throws ReaderException {
        parameter.set(PiccOption.AUTO_POLLING, on);
    }

    @Override
    public Duration pollingInterval() throws ReaderException {
        return parameter.interval();
    }

    @Override
    public void setPollingInterval(Duration interval) throws ReaderException {
        parameter.setInterval(interval);
    }

    /** Direct Transmit (5.2.1). */
    public Pn532 pn532() {
        return Pn532.byPeripheralCommand(channel);
    }

    @Override
    public List<Setting> settings() {
        return parameter.settings(this);
    }

    @Override
    Bytes readFirmwareVersion() throws ReaderException {
        return Peripherals.firmwareVersion(channel);
    }

    @Override
    Set<Capability> capabilities() {
        return EnumSet.of(Capability.SERIAL_NUMBER, Capability.UI_BEHAVIOUR, Capability.PN532);
    }

    @Override
    Optional<String> minimumFirmware(Capability capability) {
        return capability == Capability.UI_BEHAVIOUR ? Optional.of("312") : Optional.empty();
    }
}
