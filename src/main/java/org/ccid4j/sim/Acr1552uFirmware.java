package org.ccid4j.sim;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Technology;
import org.jspecify.annotations.Nullable;

/** The reader commands of the ACR1552U (manual 1.05, section 6). */
final class Acr1552uFirmware extends AcsFirmware {
    // P1 in the high byte, P2 in the low one.
    private static final int GET_VERSION = 0x0018;
    private static final int UI_BEHAVIOUR = 0x0021;
    private static final int POLLING_OPTION = 0x0023;
    private static final int AUTO_PPS = 0x0024;
    private static final int RF_CONTROL = 0x0025;
    private static final int BUZZER = 0x0028;
    private static final int LED = 0x0029;
    private static final int GET_SERIAL = 0x0033;
    private static final int GET_PICC_TYPE = 0x0035;
    private static final int RF_POWER = 0x0050;
    private static final int KEYBOARD_FORMAT = 0x0090;
    private static final int KEYBOARD_DELIMITERS = 0x0091;
    private static final int KEYBOARD_LAYOUT = 0x0092;
    private static final int HOST_INTERFACE = 0x0093;
    private static final int USB_SERIAL = 0x00F0;
    private static final int POLLING_TYPE = 0x0120;
    private static final int SET_RF_POWER = 0x0150;

    /** All other commands must come through the contactless interface. */
    private static final Set<Integer> ON_ANY_INTERFACE = Set.of(GET_VERSION, GET_SERIAL, USB_SERIAL, BUZZER, LED);

    private static final int FIELD_OFF = 0;
    private static final int FIELD_POLLING = 1;
    private static final int FIELD_QUIET = 2;
    private static final int NO_CARD = 1;
    private static final int CARD_READY = 2;
    private static final int CARD_SELECTED = 3;
    private static final Set<Integer> LAYER_4_TYPES = Set.of(0x20, 0x23);

    private static final int POLL = 0x01;
    private static final int FINER_NAMES = 0x08;
    private static final int PART_4_FIRST = 0x80;
    private static final int STATUS_LEDS = 0x06;
    private static final int BEEP_ON_ARRIVAL = 0x08;
    private static final int BEEP_ON_REMOVAL = 0x10;
    private static final int KEYBOARD_ONLY = 0;

    /** The bit of each in the polling type, whose first byte is the low one. */
    private static final Map<Technology, Integer> POLLING_BITS = Map.ofEntries(
            Map.entry(Technology.TYPE_A, 0),
            Map.entry(Technology.TYPE_B, 1),
            Map.entry(Technology.FELICA_212, 2),
            Map.entry(Technology.FELICA_424, 2),
            Map.entry(Technology.TOPAZ, 4),
            Map.entry(Technology.INNOVATRON, 5),
            Map.entry(Technology.SRI, 6),
            Map.entry(Technology.PICOPASS_14443B, 8),
            Map.entry(Technology.PICOPASS_15693, 9),
            Map.entry(Technology.ISO_15693, 10),
            Map.entry(Technology.CTS, 11));

    private static final String FIRST_WITH_RF_POWER = "03.03";
    private static final String FIRST_WITH_STATUS_LEDS = "03.05";
    private static final String SERIAL = "SIM1552-000001";
    private static final List<SimulatedLed> LEDS = List.of(SimulatedLed.BLUE, SimulatedLed.GREEN);
    private static final Duration BEEP_UNIT = Duration.ofMillis(10);

    final CardEmulation emulation = new CardEmulation();

    private final Map<Integer, Bytes> saved = new HashMap<>(Map.of(
            UI_BEHAVIOUR, Bytes.of(0x09),
            POLLING_OPTION, Bytes.of(0x8B),
            POLLING_TYPE, Bytes.of(0x07, 0x05),
            AUTO_PPS, Bytes.of(0x02),
            RF_POWER, Bytes.of(0x00),
            KEYBOARD_FORMAT, Bytes.of(0x30, 0x00),
            KEYBOARD_DELIMITERS, Bytes.of(0xFF, 0x28, 0xFF),
            KEYBOARD_LAYOUT, Bytes.of(0x00),
            HOST_INTERFACE, Bytes.of(0x01)));
    private int field = FIELD_POLLING;
    private int piccState = Ccid.ICC_ABSENT;
    private boolean showsSerial;
    private boolean restarting;

    Acr1552uFirmware(String version) {
        super(Model.ACR1552U, version);
    }

    @Override
    public @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        if (command.type() != Ccid.ESCAPE) {
            return null;
        }
        Bytes data = command.data();
        if (slot instanceof PiccSlot) {
            piccState = slot.state();
        } else if (data.length() < HEADER || !ON_ANY_INTERFACE.contains(Wire.be16(data, 2))) {
            return Outcome.UNSUPPORTED;
        }
        return super.intercept(command, slot);
    }

    @Override
    @Nullable
    Outcome readerCommand(Bytes command) {
        if (!command.startsWith(Bytes.of(PERIPHERAL, 0)) || !isCounted(command)) {
            return null;
        }
        int code = Wire.be16(command, 2);
        Bytes data = command.slice(HEADER);
        Bytes reply = data.isEmpty() ? get(code) : set(code, data);
        if (reply == null) {
            boolean wasEmulating = emulation.isActive();
            reply = emulation.execute(code, data);
            if (emulation.isActive() != wasEmulating) {
                applyRfSettings();
            }
        }
        return reply == null ? null : e1(reply);
    }

    @Override
    public void tagMoved(boolean present) {
        panel.beepAutomaticallyIf((setting(UI_BEHAVIOUR).get(0) & (present ? BEEP_ON_ARRIVAL : BEEP_ON_REMOVAL)) != 0);
    }

    @Override
    public void powerCycle() {
        restarting = false;
        field = FIELD_POLLING;
        emulation.powerCycle();
        super.powerCycle();
        applyRfSettings();
    }

    @Override
    public boolean wantsRestart() {
        return restarting;
    }

    @Override
    public boolean isKeyboardOnly() {
        return setting(HOST_INTERFACE).get(0) == KEYBOARD_ONLY;
    }

    @Override
    public String usbSerial() {
        return showsSerial ? SERIAL : "";
    }

    private @Nullable Bytes get(int code) {
        return switch (code) {
            case GET_VERSION -> Wire.ascii(version);
            case GET_SERIAL -> Wire.ascii(SERIAL);
            case LED -> Bytes.of(panel.bits(LEDS));
            case RF_CONTROL -> Bytes.of(piccStatus());
            case GET_PICC_TYPE -> Bytes.of(contactless.piccType(), piccStatus());
            case AUTO_PPS ->
                setting(code).concat(LAYER_4_TYPES.contains(contactless.piccType()) ? setting(code) : Bytes.of(0));
            case RF_POWER -> FirmwareVersion.atLeast(version, FIRST_WITH_RF_POWER) ? setting(code) : null;
            default -> saved.get(code);
        };
    }

    private @Nullable Bytes set(int code, Bytes data) {
        int value = data.get(0);
        return switch (code) {
            case BUZZER -> beep(data);
            case LED -> data.length() == 1 ? light(value) : null;
            case RF_CONTROL -> data.length() == 1 && value <= FIELD_QUIET ? setField(value) : null;
            case USB_SERIAL -> data.length() == 2 && value == 0 && data.get(1) <= 1 ? showSerial(data.get(1)) : null;
            case SET_RF_POWER -> FirmwareVersion.atLeast(version, FIRST_WITH_RF_POWER) ? setRfPower(data) : null;
            case UI_BEHAVIOUR ->
                FirmwareVersion.atLeast(version, FIRST_WITH_STATUS_LEDS)
                        ? save(code, data, true)
                        : save(code, Wire.with(data, 0, value & ~STATUS_LEDS), true);
            case POLLING_OPTION, POLLING_TYPE, KEYBOARD_DELIMITERS -> save(code, data, true);
            case AUTO_PPS, KEYBOARD_LAYOUT -> save(code, data, value <= 3);
            case HOST_INTERFACE -> save(code, data, value <= 2);
            case KEYBOARD_FORMAT ->
                save(code, data, value < 0x40 && (value & 0x0F) <= 0x0D && data.get(data.length() - 1) <= 1);
            default -> null;
        };
    }

    private @Nullable Bytes save(int code, Bytes value, boolean inRange) {
        if (!inRange || value.length() != setting(code).length()) {
            return null;
        }
        saved.put(code, value);
        if (code == POLLING_OPTION || code == POLLING_TYPE) {
            applyRfSettings();
        }
        return get(code);
    }

    private @Nullable Bytes setRfPower(Bytes level) {
        Bytes reply = save(RF_POWER, level, level.get(0) <= 5);
        restarting = reply != null;
        return reply;
    }

    private Bytes setField(int mode) {
        field = mode;
        applyRfSettings();
        return Bytes.of(mode);
    }

    private Bytes showSerial(int enable) {
        showsSerial = enable != 0;
        return Bytes.of(enable).concat(Apdu.OK);
    }

    private Bytes light(int bits) {
        panel.setBits(LEDS, bits);
        return Bytes.of(panel.bits(LEDS));
    }

    /** One byte is a length; three are the time on, the time off and the count. */
    private @Nullable Bytes beep(Bytes data) {
        boolean repeating = data.length() == 3 && data.get(0) * data.get(1) * data.get(2) != 0;
        if (!repeating && data.length() != 1) {
            return null;
        }
        for (int i = 0; i < (repeating ? data.get(2) : 1); i++) {
            panel.beep(BEEP_UNIT.multipliedBy(data.get(0)));
        }
        return data;
    }

    /** Adds a technology to the saved polling type. */
    void pollFor(Technology technology) {
        int bit = Objects.requireNonNull(POLLING_BITS.get(technology));
        saved.put(POLLING_TYPE, Wire.le16(Wire.le16(setting(POLLING_TYPE), 0) | 1 << bit));
        applyRfSettings();
    }

    private int piccStatus() {
        if (!rf.fieldOn) {
            return FIELD_OFF;
        }
        return switch (piccState) {
            case Ccid.ICC_ACTIVE -> CARD_SELECTED;
            case Ccid.ICC_INACTIVE -> CARD_READY;
            default -> NO_CARD;
        };
    }

    private void applyRfSettings() {
        int option = setting(POLLING_OPTION).get(0);
        rf.fieldOn = field != FIELD_OFF && !emulation.isActive();
        rf.polling = field == FIELD_POLLING && (option & POLL) != 0;
        rf.finerNames = (option & FINER_NAMES) != 0;
        rf.autoAts = (option & PART_4_FIRST) != 0;
        int types = Wire.le16(setting(POLLING_TYPE), 0);
        POLLING_BITS.forEach((technology, bit) -> rf.setPolled(technology, (types >> bit & 1) != 0));
    }

    private Bytes setting(int code) {
        return Objects.requireNonNull(saved.get(code));
    }
}
