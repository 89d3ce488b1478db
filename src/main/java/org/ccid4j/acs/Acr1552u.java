package org.ccid4j.acs;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.NoCardException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.ccid4j.reader.Slot;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The ACS ACR1552U and its modules. Section numbers are those of its manual, version 1.05. A setting that the reader
 * saves is read first, and written only if it differs.
 */
public final class Acr1552u extends AcsReader {
    private static final int UI_BEHAVIOUR = 0x21;
    private static final int BUZZER = 0x28;
    private static final int LED_STATE = 0x29;
    private static final int USB_SERIAL = 0xF0;

    private static final Duration BEEP_STEP = Duration.ofMillis(10);

    /** The ACR1552U-M counts its firmware from 1.00.00, and the ACM1552U modules theirs from 2.00.00. */
    private static final int MODULE_FIRMWARE = 2;

    private static final BitLayout<Led> LEDS =
            new BitLayout<>(Led.class, "LED").with(Led.BLUE, 0x01).with(Led.GREEN, 0x02);
    private static final BitLayout<Signal> SIGNALS = new BitLayout<>(Signal.class, "signal")
            .with(Signal.BLINK_ON_ACCESS, 0x01)
            .with(Signal.POLLING_LED, 0x02)
            .with(Signal.ACTIVATION_LED, 0x04)
            .with(Signal.BEEP_ON_TAP, 0x08)
            .with(Signal.BEEP_ON_REMOVAL, 0x10)
            .with(Signal.BEEP_AT_POWER_UP, 0x20)
            .with(Signal.BLUE_STATUS_LED, 0x40)
            .with(Signal.GREEN_STATUS_LED, 0x80);

    private final TagEmulator emulator = new TagEmulator(reader(), channel);
    private volatile @Nullable TransparentSession session;

    /** What the reader shows or sounds by itself. The last three are in later manuals only. */
    public enum Signal {
        BLINK_ON_ACCESS,
        /** Needs firmware 1.03.05, or 2.03.05 on a module. */
        POLLING_LED,
        /** Needs firmware 1.03.05, or 2.03.05 on a module. */
        ACTIVATION_LED,
        BEEP_ON_TAP,
        BEEP_ON_REMOVAL,
        BEEP_AT_POWER_UP,
        BLUE_STATUS_LED,
        GREEN_STATUS_LED
    }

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

    public Radio radio() {
        return new Radio(this);
    }

    public Keyboard keyboard() {
        return new Keyboard(channel);
    }

    public TagEmulator emulator() {
        return emulator;
    }

    /**
     * Powers the ACOS6-SAM in the first socket. For another socket, use {@link Acos6Sam#of}.
     *
     * @throws NotSupportedException if this variant has no socket
     * @throws NoCardException if the socket is empty
     */
    public Acos6Sam sam() throws ReaderException {
        for (Slot socket : reader().slots()) {
            if (socket.info().kind() == SlotKind.SAM) {
                return Acos6Sam.of(socket.connect());
            }
        }
        throw new NotSupportedException(this + " has no SAM socket");
    }

    /**
     * Stops the search for cards and hands the radio to the caller (section 5.3.3.6). Once the session is used, the card
     * in the field loses its state; connect to it again afterwards. Closing this reader ends the session too.
     *
     * @throws IllegalStateException if a session is open already
     */
    public TransparentSession openSession() throws ReaderException {
        return reader().exclusively(() -> {
            TransparentSession last = session;
            if (last != null && last.isOpen()) {
                throw new IllegalStateException(this + " has a transparent session already; close that first");
            }
            TransparentSession started = TransparentSession.start(slot());
            session = started;
            return started;
        });
    }

    @Override
    public String serialNumber() throws ReaderException {
        return Peripherals.serialNumber(channel);
    }

    /** Shows or hides the serial number in the USB descriptor, which changes what the host knows the reader as. */
    public void setUsbSerialVisible(boolean visible) throws ReaderException {
        String action = "Switching the USB serial number";
        int flag = visible ? 1 : 0;
        Bytes reply = channel.peripheral(action, USB_SERIAL, Bytes.of(0, flag), 3);
        if (!Replies.endsInSuccess(reply)) {
            throw channel.unexpected(action, reply.slice(1));
        }
        channel.checkEcho(action, flag, reply.get(0));
    }

    @Override
    public Set<Led> leds() {
        return LEDS.constants();
    }

    @Override
    public Set<Led> litLeds() throws ReaderException {
        return LEDS.decode(channel.readByte("Reading the LEDs", LED_STATE));
    }

    @Override
    public void setLitLeds(Set<Led> lit) throws ReaderException {
        channel.writeByte("Setting the LEDs", LED_STATE, LEDS.encode(lit, this));
    }

    @Override
    public void beep(Duration length) throws ReaderException {
        channel.writeByte("Beeping", BUZZER, Limits.steps("a beep", length, BEEP_STEP, 1, 0xFF));
    }

    /** Beeps 1 to 255 times. The length and the pause are each 10 ms to 2.55 s. */
    public void beep(Duration length, Duration pause, int count) throws ReaderException {
        int on = Limits.steps("a beep", length, BEEP_STEP, 1, 0xFF);
        int off = Limits.steps("the pause between beeps", pause, BEEP_STEP, 1, 0xFF);
        Bytes pattern = Bytes.of(on, off, Limits.inRange("the number of beeps", count, 1, 0xFF));
        // The manual does not say whether the reply comes before the beeps or after them.
        Duration runningTime = BEEP_STEP.multipliedBy((long) (on + off) * count);
        new ReaderChannel(slot(), (command, usual) -> channel.send(command, runningTime))
                .peripheral("Beeping", BUZZER, pattern, pattern.length());
    }

    /** Ends a beep early. */
    public void stopBeeping() throws ReaderException {
        channel.writeByte("Silencing the buzzer", BUZZER, 0);
    }

    public Set<Signal> signals() throws ReaderException {
        return SIGNALS.decode(channel.readByte("Reading the UI behaviour", UI_BEHAVIOUR));
    }

    /** Switches one signal, and keeps the others. The reader saves it. */
    public void setSignal(Signal signal, boolean on) throws ReaderException {
        if (signal == Signal.POLLING_LED || signal == Signal.ACTIVATION_LED) {
            requireFirmware(release("03.05"), "the setting " + Words.of(signal));
        }
        int bit = SIGNALS.encode(Set.of(signal), this);
        channel.changeBits("Switching " + Words.of(signal), UI_BEHAVIOUR, bit, on ? bit : 0);
    }

    @Override
    public void setBeepOnTap(boolean on) throws ReaderException {
        setSignal(Signal.BEEP_ON_TAP, on);
    }

    @Override
    public Set<Technology> technologies() {
        return Radio.TECHNOLOGIES.constants();
    }

    @Override
    public Set<Technology> polledTechnologies() throws ReaderException {
        return radio().polledTechnologies();
    }

    @Override
    public void setPolledTechnologies(Set<Technology> technologies) throws ReaderException {
        radio().setPolledTechnologies(technologies);
    }

    @Override
    public boolean isPolling() throws ReaderException {
        return radio().isPolling();
    }

    /** The reader saves this. To pause the search, use {@link Radio#setField}. */
    @Override
    public void setPolling(boolean on) throws ReaderException {
        radio().setPolling(on);
    }

    @Override
    public Duration pollingInterval() throws ReaderException {
        return radio().pollingInterval();
    }

    @Override
    public void setPollingInterval(Duration interval) throws ReaderException {
        radio().setPollingInterval(interval);
    }

    @Override
    public List<Setting> settings() {
        return Acr1552uSettings.of(this);
    }

    @Override
    public void close() {
        TransparentSession last = session;
        try {
            if (last != null) {
                last.close();
            }
        } catch (ReaderException e) {
            LoggerFactory.getLogger(Acr1552u.class).warn("{} may find no cards until it is replugged", this, e);
        } finally {
            super.close();
        }
    }

    @Override
    Bytes readFirmwareVersion() throws ReaderException {
        return Peripherals.firmwareVersion(channel);
    }

    @Override
    Set<Capability> capabilities() {
        return EnumSet.of(
                Capability.SERIAL_NUMBER,
                Capability.LED_STATE,
                Capability.UI_BEHAVIOUR,
                Capability.KEYBOARD,
                Capability.EMULATION,
                Capability.TRANSPARENT_SESSION,
                Capability.RF_POWER,
                Capability.ISO15693_COMMANDS);
    }

    @Override
    Optional<String> minimumFirmware(Capability capability) throws ReaderException {
        return switch (capability) {
            case RF_POWER -> Optional.of(release("03.03"));
            case ISO15693_COMMANDS -> Optional.of(release("03.00"));
            default -> Optional.empty();
        };
    }

    /** The full number of a release, such as "03.05", in this reader's line of firmware. */
    private String release(String minorAndPatch) throws ReaderException {
        List<Integer> own = firmwareIfTold().numbers();
        return (!own.isEmpty() && own.get(0) == MODULE_FIRMWARE ? "2." : "1.") + minorAndPatch;
    }
}
