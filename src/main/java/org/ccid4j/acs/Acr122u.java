package org.ccid4j.acs;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;

/**
 * The ACS ACR122U. Section numbers are those of its manual, version 2.04.
 *
 * <p>With firmware 1.x (USB ID 072F:90CC, also sold as Touchatag) the one slot is a SAM socket, and tags are reached
 * only through {@link #pn532()}.
 */
public final class Acr122u extends AcsReader {
    private static final int LED_AND_BUZZER = 0x40;
    private static final int SET_TIMEOUT = 0x41;
    private static final int FIRMWARE_VERSION = 0x48;
    private static final int SET_DETECTION_BEEP = 0x52;
    private static final int SUCCESS = 0x90;
    private static final int COMMAND_NOT_SUPPORTED = 0x00;

    private static final Duration TIMEOUT_STEP = Duration.ofSeconds(5);
    private static final int NO_TIMEOUT_CHECK = 0x00;
    private static final int MAX_TIMEOUT_STEPS = 0xFE;
    private static final int WAIT_FOR_CHIP = 0xFF;

    private static final BitLayout<Led> LEDS =
            new BitLayout<>(Led.class, "LED").with(Led.RED, 0x01).with(Led.GREEN, 0x02);

    private final PiccParameter parameter;
    private final boolean firstGeneration;

    Acr122u(Reader reader) {
        this(reader, false);
    }

    private Acr122u(Reader reader, boolean firstGeneration) {
        super(reader, new ReaderChannel(reader.slot(), (command, timeout) -> send(reader.slot(), command, timeout)));
        this.parameter = new PiccParameter(channel);
        this.firstGeneration = firstGeneration;
    }

    /** Opens an ACR122U. Any other reader is a {@link NotSupportedException}. */
    public static Acr122u open(ReaderInfo info) throws ReaderException {
        return Models.open(info, Acr122u.class);
    }

    /** An ACR122U that is open already. Closing either closes both. */
    public static Acr122u of(Reader reader) throws ReaderException {
        return Models.of(reader, Acr122u.class);
    }

    /** Only the firmware's name tells firmware 1.x from the contact readers that share its USB ID. */
    static Optional<Acr122u> ifFirstGeneration(Reader reader) throws ReaderException {
        Acr122u candidate = new Acr122u(reader, true);
        try {
            return candidate.firmwareVersion().startsWith("ACR122") ? Optional.of(candidate) : Optional.empty();
        } catch (NoCardException
                | CommandFailedException
                | StatusWordException
                | MalformedDataException contactReader) {
            return Optional.empty();
        }
    }

    /** The serial number in the USB descriptors, which most units lack. The model has no command for one. */
    @Override
    public String serialNumber() throws ReaderException {
        require(Capability.SERIAL_NUMBER);
        return reader().info().usb().serial().orElse("");
    }

    @Override
    public Set<Led> leds() {
        return LEDS.constants();
    }

    @Override
    public Set<Led> litLeds() throws ReaderException {
        return play(LedPattern.none());
    }

    @Override
    public void setLitLeds(Set<Led> lit) throws ReaderException {
        Set<Led> wanted = LEDS.decode(LEDS.encode(lit, this));
        LedPattern pattern = LedPattern.none();
        for (Led led : leds()) {
            pattern = pattern.withFinalState(led, wanted.contains(led));
        }
        play(pattern);
    }

    /** Switches one LED, and leaves the other (6.2). Returns those that are lit then. */
    public Set<Led> setLed(Led led, boolean lit) throws ReaderException {
        LEDS.encode(Set.of(led), this);
        return play(LedPattern.none().withFinalState(led, lit));
    }

    @Override
    public void beep(Duration length) throws ReaderException {
        play(LedPattern.beep(length));
    }

    /**
     * Blinks and beeps (6.2), and returns the LEDs that are lit at the end. The reader does nothing else until then;
     * the pattern's length is added to the timeout.
     */
    public Set<Led> play(LedPattern pattern) throws ReaderException {
        Bytes command = ReaderChannel.pseudoApdu(0, LED_AND_BUZZER, pattern.control(), pattern.timing());
        Bytes reply = channel.send(command, pattern.length());
        if (reply.length() != 2 || reply.get(0) != SUCCESS) {
            throw channel.unexpected("Driving the LEDs and buzzer", reply);
        }
        return LEDS.decode(reply.get(1));
    }

    @Override
    public void setBeepOnTap(boolean on) throws ReaderException {
        requirePollingFirmware();
        setByte("Switching the beep on detection", SET_DETECTION_BEEP, on ? 0xFF : 0x00);
    }

    /** The PICC operating parameter (6.4). */
    public Set<PiccOption> piccOptions() throws ReaderException {
        return parameter().options();
    }

    /** Sets the PICC operating parameter (6.5). */
    public void setPiccOptions(Set<PiccOption> options) throws ReaderException {
        parameter().setOptions(options);
    }

    @Override
    public Set<Technology> technologies() {
        return PiccParameter.TECHNOLOGIES.constants();
    }

    @Override
    public Set<Technology> polledTechnologies() throws ReaderException {
        return parameter().technologies();
    }

    @Override
    public void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        parameter().setTechnologies(technologies);
    }

    @Override
    public boolean isPolling() throws ReaderException {
        return parameter().has(PiccOption.AUTO_POLLING);
    }

    /**
     * Starts or stops the search for tags. Other programs leave it stopped, so the first look at an empty field after
     * opening starts it again, also if it was stopped by this call.
     */
    @Override
    public void setPolling(boolean on) throws ReaderException {
        parameter().set(PiccOption.AUTO_POLLING, on);
    }

    @Override
    public Duration pollingInterval() throws ReaderException {
        return parameter().interval();
    }

    @Override
    public void setPollingInterval(Duration interval) throws ReaderException {
        parameter().setInterval(interval);
    }

    /** How long the firmware waits for its PN532 (6.6): up to 1270 s, rounded up to 5 s. */
    public void setChipTimeout(Duration timeout) throws ReaderException {
        setTimeoutByte(Limits.steps("the chip timeout", timeout, TIMEOUT_STEP, 1, MAX_TIMEOUT_STEPS));
    }

    /** Makes the firmware check no timeout for its PN532 (6.6, value 00). */
    public void disableChipTimeout() throws ReaderException {
        setTimeoutByte(NO_TIMEOUT_CHECK);
    }

    /** Makes the firmware wait until its PN532 answers (6.6, value FF). */
    public void setChipTimeoutUnlimited() throws ReaderException {
        setTimeoutByte(WAIT_FOR_CHIP);
    }

    /** Direct Transmit (6.1), the antenna (7.0) and the chip's status (7.5). */
    public Pn532 pn532() {
        return Pn532.byPseudoApdu(channel);
    }

    @Override
    public List<Setting> settings() {
        List<Setting> settings = new ArrayList<>();
        if (!firstGeneration) {
            settings.addAll(parameter.settings(this));
            settings.add(
                    Setting.writeOnly("beep-on-tap", "Beep when a tag comes", Choices.onOff(), this::setBeepOnTap));
            settings.add(Setting.writeOnly(
                    "chip-timeout",
                    "How long the firmware waits for its PN532",
                    timeoutChoices(),
                    this::setTimeoutByte));
        }
        settings.add(Setting.writeOnly("antenna", "The RF field", Choices.onOff(), pn532()::setAntenna));
        return List.copyOf(settings);
    }

    @Override
    Bytes readFirmwareVersion() throws ReaderException {
        return compatibleFirmwareVersion(channel);
    }

    /** The reply has no status word, though some firmware adds one. */
    static Bytes compatibleFirmwareVersion(ReaderChannel channel) throws ReaderException {
        Bytes reply = channel.send(ReaderChannel.pseudoApdu(FIRMWARE_VERSION, 0));
        Bytes text = Replies.withoutSuccess(reply);
        if (text.length() <= 2) {
            throw channel.unexpected("Reading the firmware version", reply);
        }
        return text;
    }

    @Override
    Set<Capability> capabilities() {
        Set<Capability> capabilities = EnumSet.of(Capability.LED_STATE, Capability.PN532);
        if (reader().info().usb().serial().isPresent()) {
            capabilities.add(Capability.SERIAL_NUMBER);
        }
        return capabilities;
    }

    /** Whether this is firmware 1.x, whose slot is a SAM socket and shows no tags. */
    boolean isFirstGeneration() {
        return firstGeneration;
    }

    /** The firmware takes Escape and XfrBlock alike. A clone that does not know the first has not run the command. */
    private static Bytes send(Slot slot, Bytes command, Duration timeout) throws ReaderException {
        try {
            return slot.escape(command, timeout);
        } catch (CommandFailedException refusal) {
            if (refusal.error() != COMMAND_NOT_SUPPORTED) {
                throw refusal;
            }
            CcidReply reply = slot.send(CcidCommand.xfrBlock(command), timeout);
            if (reply.failed()) {
                throw refusal;
            }
            return reply.data();
        }
    }

    private PiccParameter parameter() throws ReaderException {
        requirePollingFirmware();
        return parameter;
    }

    private void requirePollingFirmware() throws ReaderException {
        if (firstGeneration) {
            requireFirmware("200", "the settings of its own tag polling");
        }
    }

    private void setTimeoutByte(int value) throws ReaderException {
        requirePollingFirmware();
        setByte("Setting the chip timeout", SET_TIMEOUT, value);
    }

    /** The manual has 90 00 for an answer, but these commands' neighbours give the value alone or behind 90. */
    private void setByte(String action, int function, int value) throws ReaderException {
        Bytes reply = channel.send(ReaderChannel.pseudoApdu(function, value));
        if (!List.of(Replies.SUCCESS, Bytes.of(SUCCESS, value), Bytes.of(value)).contains(reply)) {
            throw channel.unexpected(action, reply);
        }
    }

    private static Choices<Integer> timeoutChoices() {
        List<Integer> values = new ArrayList<>();
        for (int value = NO_TIMEOUT_CHECK; value <= WAIT_FOR_CHIP; value++) {
            values.add(value);
        }
        Choices<Integer> each = Choices.oneOf(values, value -> switch (value) {
            case NO_TIMEOUT_CHECK -> "off";
            case WAIT_FOR_CHIP -> "unlimited";
            default -> TIMEOUT_STEP.multipliedBy(value).toMillis() / 1000 + "s";
        });
        return new Choices<>(
                List.of("off", "unlimited", "5s..1270s in steps of 5s"),
                false,
                text -> each.parser().apply(Choices.parseNumber(text).isPresent() ? text + "s" : text),
                each.formatter());
    }
}
