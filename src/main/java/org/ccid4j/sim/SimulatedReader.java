package org.ccid4j.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.internal.Text;

/**
 * A reader to plug into a {@link Simulator}, with the hands and eyes of a test: tap and lift cards, inject faults, and
 * see what the host has done. Safe for use by several threads.
 *
 * <p>Slots are numbered from 0 across the interfaces. On the ACS models 0 is contactless and the SAMs follow.
 */
public final class SimulatedReader {
    private static final String MODELS = "acr122u, acr1222l, acr1552u";

    private final Device device;
    private final List<CardSlot> slots = new ArrayList<>();
    private final Panel panel;

    private SimulatedReader(Blueprint blueprint) {
        device = new Device(blueprint);
        blueprint.functions().forEach(function -> slots.addAll(function.slots()));
        panel = blueprint.firmware() instanceof AcsFirmware acs ? acs.panel : new Panel();
    }

    /**
     * A reader by name.
     *
     * @param spec {@code MODEL[:CARD]}, such as {@code acr122u:classic1k}
     * @throws IllegalArgumentException for an unknown model or card; the message lists the choices
     */
    public static SimulatedReader of(String spec) {
        int colon = spec.indexOf(':');
        SimulatedReader reader = ofModel(colon < 0 ? spec : spec.substring(0, colon));
        if (colon >= 0) {
            reader.tap(SimulatedCard.of(spec.substring(colon + 1)));
        }
        return reader;
    }

    /** An ACR122U (072F:2200) with the firmware ACR122U207. */
    public static SimulatedReader acr122u() {
        return acr122u("ACR122U207");
    }

    /** An ACR122U with the quirks of a firmware, such as {@code ACR122U215}. */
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

    /** Puts a card or a SAM into a contact slot, after removing the one that is there. */
    public void insert(int slot, SimulatedContactCard card) {
        remove(slot);
        device.run(() -> contactSlot(slot).insert(card));
    }

    /** Empties a contact slot. */
    public void remove(int slot) {
        device.run(() -> contactSlot(slot).eject());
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

    Device device() {
        return device;
    }

    private static SimulatedReader ofModel(String model) {
        return switch (model.strip().toLowerCase(Locale.ROOT)) {
            case "acr122u" -> acr122u();
            case "acr1222l" -> acr1222l();
            case "acr1552u" -> acr1552u();
            default ->
                throw new IllegalArgumentException(
                        "Unknown simulated reader '" + Text.printable(model) + "'. Choose one of: " + MODELS);
        };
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
