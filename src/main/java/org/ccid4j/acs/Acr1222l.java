package org.ccid4j.acs;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;

/** The ACS ACR1222L. Section numbers are those of its manual, versions 1.03 and 1.04. */
public final class Acr1222l extends AcsReader {
    private static final int POLLED_TYPES = 0x20;
    private static final int UI_BEHAVIOUR = 0x21;
    private static final int BUZZER = 0x28;
    private static final int TWO_LEDS = 0x29;
    private static final int FOUR_LEDS = 0x44;

    private static final Duration BEEP_STEP = Duration.ofMillis(100);
    private static final int SAM_SLOTS = 3;

    /** The manual's table puts the beep on bit 4, but its default value fits bit 3, so both are driven. */
    private static final int TAP_BEEP_BITS = 0x18;

    private static final int DEFAULT_TAP_BEEP_BITS = 0x08;

    private static final BitLayout<Led> GREEN_AND_BLUE = new BitLayout<>(Led.class, "LED in its two-LED command")
            .with(Led.GREEN, 0x01)
            .with(Led.BLUE, 0x02);
    private static final BitLayout<Led> LEDS = new BitLayout<>(Led.class, "LED")
            .with(Led.GREEN, 0x01)
            .with(Led.BLUE, 0x02)
            .with(Led.ORANGE, 0x04)
            .with(Led.RED, 0x08);
    private static final BitLayout<Technology> ISO14443_TYPES = new BitLayout<>(
                    Technology.class, "bit in this parameter")
            .with(Technology.TYPE_A, 0x01)
            .with(Technology.TYPE_B, 0x02);
    private static final BitLayout<Signal> SIGNALS = new BitLayout<>(Signal.class, "signal")
            .with(Signal.POLLING_LED, 0x02)
            .with(Signal.BEEP_ON_TAP, TAP_BEEP_BITS)
            .with(Signal.BEEP_ON_CHIP_RESET, 0x20)
            .with(Signal.BLINK_ON_ACCESS, 0x80);

    private final PiccParameter parameter;
    private final Lcd lcd;

    /** What the reader shows or sounds by itself. */
    public enum Signal {
        /** An LED shows that it looks for tags. */
        POLLING_LED,
        /** It beeps when a tag comes or goes. */
        BEEP_ON_TAP,
        /** It beeps when its PN532 is reset. */
        BEEP_ON_CHIP_RESET,
        /** An LED blinks while a card is in use. */
        BLINK_ON_ACCESS
    }

    Acr1222l(Reader reader) {
        super(reader, ReaderChannel.escapes(reader));
        this.parameter = new PiccParameter(channel);
        this.lcd = new Lcd(channel);
    }

    /** Opens an ACR1222L. Any other reader is a {@link NotSupportedException}. */
    public static Acr1222l open(ReaderInfo info) throws ReaderException {
        return Models.open(info, Acr1222l.class);
    }

    /** An ACR1222L that is open already. Closing either closes both. */
    public static Acr1222l of(Reader reader) throws ReaderException {
        return Models.of(reader, Acr1222l.class);
    }

    /** The display (6.14). */
    public Lcd lcd() {
        return lcd;
    }

    /** Storage area 1 or 2 (6.10 to 6.13). */
    public StorageArea storage(int number) {
        return new StorageArea(channel, number, slot().info().descriptor().maxMessageLength());
    }

    /** SAM slot 1, 2 or 3 (appendix F). Its card can be used while a tag is in the field; see {@link Acos3}. */
    public Slot sam(int number) {
        return reader().slot("sam" + Limits.inRange("the number of a SAM slot", number, 1, SAM_SLOTS));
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

    /** Lights those of green and blue that are in {@code lit}, and leaves orange and red as they are (6.6). */
    public void setGreenAndBlueLeds(Set<Led> lit) throws ReaderException {
        channel.writeByte("Setting the green and blue LEDs", TWO_LEDS, GREEN_AND_BLUE.encode(lit, this));
    }

    @Override
    public void beep(Duration length) throws ReaderException {
        // The byte of the reply is a timer, not an echo.
        channel.writeByte("Beeping", BUZZER, Limits.steps("a beep", length, BEEP_STEP, 1, 0xFF));
    }

    /** The default LED and buzzer behaviour (6.9). Needs firmware 312. */
    public Set<Signal> signals() throws ReaderException {
        return SIGNALS.decode(uiBehaviour());
    }

    /** Sets the default LED and buzzer behaviour (6.8), and keeps its reserved bits. Needs firmware 312. */
    public void setSignals(Set<Signal> signals) throws ReaderException {
        changeUiBehaviour(SIGNALS.mask(), SIGNALS.encode(signals, this));
    }

    @Override
    public void setBeepOnTap(boolean on) throws ReaderException {
        setSignal(Signal.BEEP_ON_TAP, on);
    }

    @Override
    public Set<Technology> technologies() {
        return PiccParameter.TECHNOLOGIES.constants();
    }

    /** Two parameters cover types A and B, and the manual does not say that they are one. So both must allow a type. */
    @Override
    public Set<Technology> polledTechnologies() throws ReaderException {
        return reader().exclusively(() -> {
            Set<Technology> polled = new TreeSet<>(parameter.technologies());
            polled.removeAll(ISO14443_TYPES.decode(~polledTypeBits()));
            return Collections.unmodifiableSet(polled);
        });
    }

    @Override
    public void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        Set<Technology> iso14443 = new HashSet<>(technologies);
        iso14443.retainAll(ISO14443_TYPES.constants());
        channel.exclusively(() -> {
            parameter.setTechnologies(technologies);
            setPolledIso14443Types(iso14443);
        });
    }

    /** The model's own PICC operating parameter (6.4), which knows only types A and B. */
    public Set<Technology> polledIso14443Types() throws ReaderException {
        return ISO14443_TYPES.decode(polledTypeBits());
    }

    /** Sets that parameter (6.5). */
    public void setPolledIso14443Types(Set<Technology> types) throws ReaderException {
        int bits = ISO14443_TYPES.encode(types, this);
        channel.changeBits("Setting the polled types", POLLED_TYPES, ISO14443_TYPES.mask(), bits);
    }

    /** The PICC operating parameter in the ACR122U's form (H.3). */
    public Set<PiccOption> piccOptions() throws ReaderException {
        return parameter.options();
    }

    /** Sets that parameter (H.4). */
    public void setPiccOptions(Set<PiccOption> options) throws ReaderException {
        parameter.setOptions(options);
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

    /** Direct Transmit in the ACR122U's form (H.1). */
    public Pn532 compatiblePn532() {
        return Pn532.byPseudoApdu(channel);
    }

    /** The firmware version, asked in the ACR122U's form (H.2). */
    public String compatibleFirmwareVersion() throws ReaderException {
        return FirmwareVersion.parse(Acr122u.compatibleFirmwareVersion(channel), this)
                .text();
    }

    @Override
    public List<Setting> settings() {
        List<Setting> settings = new ArrayList<>(parameter.settings(this));
        settings.add(Setting.of(
                "beep-on-tap",
                "Beep when a tag comes or goes",
                Choices.oneOf(List.of(TAP_BEEP_BITS, 0, DEFAULT_TAP_BEEP_BITS), Acr1222l::tapBeepWord),
                () -> uiBehaviour() & TAP_BEEP_BITS,
                bits -> changeUiBehaviour(TAP_BEEP_BITS, bits)));
        settings.add(setting(Signal.BEEP_ON_CHIP_RESET, "Beep when the PN532 is reset"));
        settings.add(setting(Signal.POLLING_LED, "Show the search for tags on an LED"));
        settings.add(setting(Signal.BLINK_ON_ACCESS, "Blink while a card is in use"));
        settings.add(Setting.writeOnly("lcd-backlight", "The display's light", Choices.onOff(), lcd::setBacklight));
        settings.add(Setting.writeOnly(
                "lcd-contrast", "Higher is brighter", Choices.range(0, Lcd.MAX_CONTRAST), lcd::setContrast));
        return List.copyOf(settings);
    }

    @Override
    Bytes readFirmwareVersion() throws ReaderException {
        return Peripherals.firmwareVersion(channel);
    }

    @Override
    Set<Capability> capabilities() {
        return EnumSet.of(
                Capability.SERIAL_NUMBER,
                Capability.UI_BEHAVIOUR,
                Capability.LCD,
                Capability.STORAGE,
                Capability.PN532);
    }

    @Override
    Optional<String> minimumFirmware(Capability capability) {
        return capability == Capability.UI_BEHAVIOUR ? Optional.of("312") : Optional.empty();
    }

    private int polledTypeBits() throws ReaderException {
        return channel.readByte("Reading the polled types", POLLED_TYPES);
    }

    private Setting setting(Signal signal, String description) {
        return Setting.of(
                Words.of(signal),
                description,
                Choices.onOff(),
                () -> signals().contains(signal),
                on -> setSignal(signal, on));
    }

    /** The default has a word of its own, or asking for "on" would never set the bit that the manual names. */
    private static String tapBeepWord(int bits) {
        return switch (bits) {
            case 0 -> "off";
            case DEFAULT_TAP_BEEP_BITS -> "default";
            default -> "on";
        };
    }

    private void setSignal(Signal signal, boolean on) throws ReaderException {
        int mask = SIGNALS.encode(Set.of(signal), this);
        changeUiBehaviour(mask, on ? mask : 0);
    }

    private int uiBehaviour() throws ReaderException {
        require(Capability.UI_BEHAVIOUR);
        return channel.readByte("Reading the default LED and buzzer behaviour", UI_BEHAVIOUR);
    }

    private void changeUiBehaviour(int mask, int bits) throws ReaderException {
        channel.exclusively(() -> {
            int old = uiBehaviour();
            int wanted = (old & ~mask) | bits;
            if (wanted != old) {
                String action = "Setting the default LED and buzzer behaviour";
                int kept = channel.writeByte(action, UI_BEHAVIOUR, wanted);
                // The firmware may drop whichever of the two beep bits it does not use.
                if (!SIGNALS.decode(kept).equals(SIGNALS.decode(wanted))) {
                    channel.checkEcho(action, wanted, kept);
                }
            }
        });
    }
}
