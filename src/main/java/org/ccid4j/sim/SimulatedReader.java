package org.ccid4j.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.ccid4j.sim.internal.tag.Technology;

/**
 * A reader to plug into a {@link Simulator}, with the hands and eyes of a test: tap and lift cards, inject faults, and
 * see what the host has done. Safe for use by several threads.
 *
 * <p>Slots are numbered from 0 across the interfaces. On the ACS models 0 is contactless and the SAMs follow.
 */
public final class SimulatedReader {
    private static final String MODELS = "acr122u, acr122u-v1, acr1222l, acr1552u, tpdu, short-apdu, extended-apdu";
    private static final int SMALLEST_READ_LIMIT = 16;

    private final Device device;
    private final List<CardSlot> slots = new ArrayList<>();
    private final Panel panel;

    private SimulatedReader(Blueprint blueprint) {
        device = new Device(blueprint);
        blueprint.functions().forEach(function -> slots.addAll(function.slots()));
        panel = blueprint.firmware() instanceof AcsFirmware acs ? acs.panel : new Panel();
    }

    /**
     * A reader by name. An ACR1552U is set to poll for its card, even if it would not from the factory.
     *
     * @param spec {@code MODEL[:CARD]}, such as {@code acr122u:classic1k}; CARD is a kind or a dump file
     * @throws IllegalArgumentException for an unknown model or card, where the message lists the choices; for a card
     *     that the model cannot read; or for a dump that cannot be loaded
     */
    public static SimulatedReader of(String spec) {
        int colon = spec.indexOf(':');
        SimulatedReader reader = ofModel(colon < 0 ? spec : spec.substring(0, colon));
        if (colon >= 0) {
            reader.present(spec.substring(colon + 1));
        }
        return reader;
    }

    /** An ACR122U (072F:2200) with the firmware ACR122U207. */
    public static SimulatedReader acr122u() {
        return acr122u("ACR122U207");
    }

    /** An ACR122U with the quirks of a firmware, such as {@code ACR122U215}. Firmware 1.x is a 072F:90CC. */
    public static SimulatedReader acr122u(String firmware) {
        return new SimulatedReader(Catalogue.acr122u(firmware));
    }

    /** An ACR1222L (072F:2206) with an ACOS3 in the first of its three SAM slots. */
    public static SimulatedReader acr1222l() {
        return acr1222l("ACR1222L-U V313.1");
    }

    /** An ACR1222L with another firmware, such as {@code ACR1222L-U V307.1}. */
    public static SimulatedReader acr1222l(String firmware) {
        return new SimulatedReader(Catalogue.acr1222l(firmware));
    }

    /** An ACR1552U-M1 (072F:2303) with an ACOS6-SAM. */
    public static SimulatedReader acr1552u() {
        return acr1552u(Catalogue.ACR1552U_M1, "ACR1552 R FW 1.03.05");
    }

    /**
     * A member of the ACR1552U family.
     *
     * @param productId 0x2303 or 0x2307 with one SAM slot, 0x2308 with none, or 0x2401 with two
     * @param firmware such as {@code ACR1552 R FW 1.00.00}
     */
    public static SimulatedReader acr1552u(int productId, String firmware) {
        return new SimulatedReader(Catalogue.acr1552u(productId, firmware));
    }

    /**
     * A contact reader that does what a CCID class descriptor says, with all its slots empty.
     *
     * @param classDescriptor all 54 bytes
     */
    public static SimulatedReader generic(int vendorId, int productId, Bytes classDescriptor) {
        return new SimulatedReader(Catalogue.generic(vendorId, productId, new ClassDescriptor(classDescriptor)));
    }

    /** Whether cards are tapped on this reader. If not, they are inserted. */
    public boolean hasAntenna() {
        return device.firmware() instanceof AcsFirmware;
    }

    /** Lays a card on the antenna, after lifting the one that is there. */
    public void tap(SimulatedCard card) {
        lift();
        device.run(() -> contactless().tap(card));
    }

    /** Takes the card off the antenna, if there is one. */
    public void lift() {
        device.run(() -> contactless().lift());
    }

    /** The card on the antenna, whether or not the reader has detected it. */
    public Optional<SimulatedCard> card() {
        return device.get(() -> contactless().card());
    }

    /**
     * Makes this a reader that refuses large reads, as clones and old firmware do: Read Binary, and a raw frame's answer
     * from a storage tag, fail above this many bytes.
     *
     * @param bytes at least 16
     */
    public void setReadLimit(int bytes) {
        if (bytes < SMALLEST_READ_LIMIT) {
            throw new IllegalArgumentException("a read limit is at least 16 bytes, not " + bytes);
        }
        device.run(() -> contactless().setReadLimit(bytes));
    }

    /** Puts a card or a SAM into a contact slot, after removing the one that is there. */
    public void insert(int slot, SimulatedContactCard card) {
        remove(slot);
        device.run(() -> contactSlot(slot).insert(card));
    }

    /** Empties a contact slot. */
    public void remove(int slot) {
        device.run(() -> contactSlot(slot).eject());
    }

    /** Arms a fault, beside those that are armed already. It stays armed through a reset or a replug. */
    public void inject(Fault fault) {
        device.run(() -> device.faults().add(fault));
    }

    /** Disarms all faults. What they have done, such as a wedge, remains. */
    public void clearFaults() {
        device.run(() -> device.faults().clear());
    }

    /** How often a fault has struck. */
    public long faultCount() {
        return device.get(() -> device.faults().strikes());
    }

    /** The latest 1,024 commands, oldest first. */
    public List<HostCommand> commands() {
        return device.get(() -> device.commands().latest());
    }

    /** The number of all commands since the log was cleared. */
    public long commandCount() {
        return device.get(() -> device.commands().count());
    }

    /** Forgets the commands and beeps so far. */
    public void clearLog() {
        device.run(() -> {
            device.commands().clear();
            panel.clearLog();
        });
    }

    /** The LEDs that the host has left lit. */
    public Set<SimulatedLed> leds() {
        return device.get(panel::lit);
    }

    /** The lengths of the latest 1,024 beeps that the host asked for, oldest first. */
    public List<Duration> beeps() {
        return device.get(panel::beeps);
    }

    /** How often the reader has beeped by itself because a tag came or went. */
    public long automaticBeeps() {
        return device.get(panel::automaticBeeps);
    }

    /** What the display shows now; empty unless this is an ACR1222L. */
    public Optional<SimulatedScreen> screen() {
        return device.firmware() instanceof Acr1222lFirmware acr1222l
                ? Optional.of(device.get(acr1222l.lcd::snapshot))
                : Optional.empty();
    }

    /**
     * A phone for the tag that the reader emulates.
     *
     * @throws IllegalStateException unless this is an ACR1552U
     */
    public SimulatedPhone phone() {
        if (device.firmware() instanceof Acr1552uFirmware acr1552u) {
            return new SimulatedPhone(device, acr1552u.emulation);
        }
        throw new IllegalStateException("only the ACR1552U emulates a tag");
    }

    Device device() {
        return device;
    }

    private static SimulatedReader ofModel(String model) {
        return switch (model.strip().toLowerCase(Locale.ROOT)) {
            case "acr122u" -> acr122u();
            case "acr1222l" -> acr1222l();
            case "acr1552u" -> acr1552u();
            case "acr122u-v1" -> acr122u("ACR122U102");
            case "tpdu" -> new SimulatedReader(Catalogue.tpduLevel());
            case "short-apdu" -> new SimulatedReader(Catalogue.shortApduLevel());
            case "extended-apdu" -> new SimulatedReader(Catalogue.extendedApduLevel());
            default ->
                throw new IllegalArgumentException(
                        "Unknown simulated reader '" + Text.printable(model) + "'. Choose one of: " + MODELS);
        };
    }

    private void present(String kind) {
        if (hasAntenna()) {
            SimulatedCard card = SimulatedCard.of(kind);
            Technology technology = card.tag().identity().technology();
            if (device.firmware() instanceof Acr1552uFirmware acr1552u) {
                acr1552u.pollFor(technology);
            } else if (!Pn532Targets.supports(technology)) {
                throw new IllegalArgumentException("Only the ACR1552U reads this card. Use acr1552u:" + kind.strip());
            }
            tap(card);
        } else {
            insert(0, SimulatedContactCard.of(kind));
        }
    }

    private Contactless contactless() {
        if (device.firmware() instanceof AcsFirmware acs) {
            return acs.contactless;
        }
        throw new IllegalStateException("this reader has no antenna; insert a contact card instead");
    }

    private ContactSlot contactSlot(int slot) {
        if (slot >= 0 && slot < slots.size() && slots.get(slot) instanceof ContactSlot contact) {
            return contact;
        }
        throw new IllegalArgumentException("this reader has no contact slot " + slot);
    }
}
