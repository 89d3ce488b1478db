package org.ccid4j.acs;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.ReaderInfo;
import org.jspecify.annotations.Nullable;

/**
 * What the ACR122U, ACR1222L and ACR1552U share. Every call works with no card, and leaves one that is there as it is,
 * unless it says otherwise.
 *
 * <p>A value out of range is an {@link IllegalArgumentException}, and what the model or its firmware lacks a {@link
 * NotSupportedException}; the command is not sent. A command that the reader refuses is a {@link StatusWordException},
 * and a reply that makes no sense a {@link MalformedDataException}.
 */
public abstract class AcsReader extends NfcReader {
    final ReaderChannel channel;
    private volatile @Nullable FirmwareVersion firmware;

    AcsReader(Reader reader, ReaderChannel channel) {
        super(reader);
        this.channel = channel;
    }

    /** Opens a reader of any of the three models. */
    public static AcsReader open(ReaderInfo info) throws ReaderException {
        return Models.open(info, AcsReader.class);
    }

    /** A reader of any of the three models that is open already. Closing either closes both. */
    public static AcsReader of(Reader reader) throws ReaderException {
        return Models.of(reader, AcsReader.class);
    }

    /** The reader's own words, such as "ACR122U215" or "ACR1222L-U V307.1". It is asked once. */
    public final String firmwareVersion() throws ReaderException {
        return firmware().text();
    }

    /** The serial number: as text if it is printable, or else as hex. Needs {@link Capability#SERIAL_NUMBER}. */
    public abstract String serialNumber() throws ReaderException;

    /** Whether this model has {@code capability} with the firmware that it runs. */
    public final boolean supports(Capability capability) throws ReaderException {
        return capabilities().contains(capability)
                && !firmwareShortfall(capability).isPresent();
    }

    /** The LEDs that this model has. */
    public abstract Set<Led> leds();

    /** The LEDs that are lit now. Needs {@link Capability#LED_STATE}, which the ACR1222L lacks. */
    public Set<Led> litLeds() throws ReaderException {
        throw lacks(Capability.LED_STATE);
    }

    /** Lights these LEDs and switches the others off. The reader may change them again when a card comes or goes. */
    public abstract void setLitLeds(Set<Led> lit) throws ReaderException;

    /** {@link #setLitLeds(Set)}; with no arguments it switches all off. */
    public final void setLitLeds(Led... lit) throws ReaderException {
        setLitLeds(new HashSet<>(Arrays.asList(lit)));
    }

    /**
     * Sounds the buzzer. The length is rounded up to the model's step: 100 ms, up to 25.5 s, or on the ACR1552U 10 ms,
     * up to 2.55 s. The ACR122U answers only when the beep has ended.
     */
    public abstract void beep(Duration length) throws ReaderException;

    /** Switches the beep that the reader gives by itself when a card comes. */
    public abstract void setBeepOnTap(boolean on) throws ReaderException;

    /** The kinds of tag that this model can look for. */
    public abstract Set<Technology> technologies();

    /** The kinds of tag that the reader looks for now. */
    public abstract Set<Technology> polledTechnologies() throws ReaderException;

    /** Makes the reader look for these kinds of tag only. */
    public abstract void setPolledTechnologies(Set<Technology> technologies) throws ReaderException;

    /** Whether the reader looks for tags by itself. */
    public abstract boolean isPolling() throws ReaderException;

    /** Starts or stops the search for tags. While it is stopped, no tap is reported. */
    public abstract void setPolling(boolean on) throws ReaderException;

    /** The time between two searches for a tag. */
    public abstract Duration pollingInterval() throws ReaderException;

    /** Sets that time: 250 or 500 ms, and on the ACR1552U also 1 or 2.5 s. */
    public abstract void setPollingInterval(Duration interval) throws ReaderException;

    /** Every setting of this model by name, with values as text, for a configuration file or a user interface. */
    public abstract List<Setting> settings();

    /**
     * One of {@link #settings()}.
     *
     * @throws IllegalArgumentException if there is none of that name; the message lists those that there are
     */
    public final Setting setting(String name) {
        List<String> names = new ArrayList<>();
        for (Setting setting : settings()) {
            if (Words.same(setting.name(), name)) {
                return setting;
            }
            names.add(setting.name());
        }
        throw new IllegalArgumentException(
                this + " has no setting '" + Text.printable(name) + "', only " + String.join(", ", names));
    }

    /** The text of the model's own command for it. */
    abstract Bytes readFirmwareVersion() throws ReaderException;

    /** What this model has with its latest firmware. */
    abstract Set<Capability> capabilities();

    /** The first firmware with {@code capability}, such as "312", if some lack it. */
    Optional<String> minimumFirmware(Capability capability) throws ReaderException {
        return Optional.empty();
    }

    private FirmwareVersion firmware() throws ReaderException {
        FirmwareVersion known = firmware;
        if (known == null) {
            known = FirmwareVersion.parse(readFirmwareVersion(), this);
            firmware = known;
        }
        return known;
    }

    /** For deciding what to send. If the reader does not tell, it has no number, and every command is tried. */
    final FirmwareVersion firmwareIfTold() throws ReaderException {
        try {
            return firmware();
        } catch (StatusWordException | CommandFailedException | MalformedDataException untold) {
            return new FirmwareVersion("", List.of());
        }
    }

    final void require(Capability capability) throws ReaderException {
        if (!capabilities().contains(capability)) {
            throw lacks(capability);
        }
        Optional<String> needed = firmwareShortfall(capability);
        if (needed.isPresent()) {
            requireFirmware(needed.get(), "its " + capability.description());
        }
    }

    /** Refuses unless the firmware is {@code minimum} or later; {@code what} completes "needs firmware 312 for". */
    final void requireFirmware(String minimum, String what) throws ReaderException {
        if (firmwareIfTold().isOlderThan(minimum)) {
            throw new NotSupportedException(
                    this + " needs firmware " + minimum + " or later for " + what + ", and has " + firmwareVersion());
        }
    }

    private NotSupportedException lacks(Capability capability) {
        return new NotSupportedException(this + " has no " + capability.description());
    }

    private Optional<String> firmwareShortfall(Capability capability) throws ReaderException {
        Optional<String> minimum = minimumFirmware(capability);
        return minimum.isPresent() && firmwareIfTold().isOlderThan(minimum.get()) ? minimum : Optional.empty();
    }
}
