package org.ccid4j.sim;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** The reader commands of the ACR1222L (manual 1.03, section 6 and appendix H). */
final class Acr1222lFirmware extends AcsFirmware {
    // Class E0, by P2.
    private static final int GET_VERSION = 0x18;
    private static final int PICC_PARAMETER = 0x20;
    private static final int UI_BEHAVIOUR = 0x21;
    private static final int DIRECT_TRANSMIT = 0x24;
    private static final int BUZZER = 0x28;
    private static final int TWO_LEDS = 0x29;
    private static final int GET_SERIAL = 0x33;

    // Class FF, by P1.
    private static final int FOUR_LEDS = 0x44;
    private static final int COMPATIBLE_VERSION = 0x48;
    private static final int STORE_FIRST = 0x4A;
    private static final int STORE_SECOND = 0x4B;
    private static final int READ_FIRST = 0x4C;
    private static final int READ_SECOND = 0x4D;
    private static final int COMPATIBLE_GET_PARAMETER = 0x50;
    private static final int COMPATIBLE_SET_PARAMETER = 0x51;

    private static final List<SimulatedLed> LEDS =
            List.of(SimulatedLed.GREEN, SimulatedLed.BLUE, SimulatedLed.ORANGE, SimulatedLed.RED);
    private static final Duration BEEP_UNIT = Duration.ofMillis(100);
    private static final String SERIAL = "SIM1222L00000001";
    private static final String FIRST_WITH_UI_BEHAVIOUR = "312.0";
    private static final int TYPES_A_AND_B = 0x03;
    private static final int AREA_SIZE = 256;

    /** The manual's table names bit 4, and its default fits bit 3. */
    private static final int BEEP_ON_TAG = 0x18;

    final Lcd lcd = new Lcd();

    private final PiccOperatingParameter parameter = new PiccOperatingParameter(rf);
    private final byte[][] areas = new byte[2][AREA_SIZE];
    private int uiBehaviour = 0x8F;

    Acr1222lFirmware(String version) {
        super(Model.ACR1222L, version);
    }

    @Override
    public @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        boolean toTag = command.type() == Ccid.XFR_BLOCK && slot instanceof PiccSlot && slot.state() == Ccid.ICC_ACTIVE;
        if (toTag && command.data().startsWith(Bytes.of(PSEUDO_APDU))) {
            return tryReaderCommand(command.data());
        }
        return super.intercept(command, slot);
    }

    @Override
    @Nullable
    Outcome readerCommand(Bytes command) {
        if (command.startsWith(Bytes.of(PERIPHERAL, 0, 0, DIRECT_TRANSMIT)) && isCounted(command)) {
            return directTransmit(command.slice(HEADER - 1));
        }
        if (command.startsWith(Bytes.of(PERIPHERAL, 0, 0)) && isCounted(command)) {
            return switch (command.length() - HEADER) {
                case 0 -> get(command.get(3));
                case 1 -> set(command.get(3), command.get(HEADER));
                default -> null;
            };
        }
        if (command.get(0) != PSEUDO_APDU) {
            return null;
        }
        Outcome own = command.get(1) == 0 ? pseudoApdu(command) : null;
        return own != null ? own : lcd.execute(command);
    }

    @Override
    public void tagMoved(boolean present) {
        panel.beepAutomaticallyIf((uiBehaviour & BEEP_ON_TAG) != 0);
    }

    @Override
    public void powerCycle() {
        parameter.set(PiccOperatingParameter.DEFAULT);
        rf.fieldOn = true;
        lcd.powerCycle();
        super.powerCycle();
    }

    /** The same as the ACR122U's form, in another envelope. The manual gives that no way to report a failure. */
    private @Nullable Outcome directTransmit(Bytes lengthAndCommand) {
        Bytes response = contactless
                .escape(Bytes.of(PSEUDO_APDU, 0, 0, 0).concat(lengthAndCommand))
                .orElse(Bytes.EMPTY);
        return response.length() > 2 ? e1(response.slice(0, response.length() - 2)) : null;
    }

    private @Nullable Outcome get(int what) {
        return switch (what) {
            case GET_VERSION -> e1(Wire.ascii(version));
            case GET_SERIAL -> e1(Wire.ascii(SERIAL));
            case PICC_PARAMETER -> e1(parameter.get() & TYPES_A_AND_B);
            case UI_BEHAVIOUR -> hasUiBehaviour() ? e1(uiBehaviour) : null;
            default -> null;
        };
    }

    private @Nullable Outcome set(int what, int value) {
        if (what == BUZZER && value != 0) {
            panel.beep(BEEP_UNIT.multipliedBy(value));
            // The reply holds a timer, not the duration.
            return e1(0);
        }
        if (what == TWO_LEDS) {
            panel.setBits(LEDS.subList(0, 2), value);
            return e1(panel.bits(LEDS.subList(0, 2)));
        }
        if (what == PICC_PARAMETER) {
            parameter.set((parameter.get() & ~TYPES_A_AND_B) | (value & TYPES_A_AND_B));
        } else if (what == UI_BEHAVIOUR && hasUiBehaviour()) {
            uiBehaviour = value;
        } else {
            return null;
        }
        return get(what);
    }

    private boolean hasUiBehaviour() {
        return FirmwareVersion.atLeast(version, FIRST_WITH_UI_BEHAVIOUR);
    }

    private @Nullable Outcome pseudoApdu(Bytes command) {
        int p1 = command.get(2);
        int p2 = command.get(3);
        boolean bare = isBare(command);
        return switch (p1) {
            case FOUR_LEDS -> status(bare && setLeds(p2));
            case COMPATIBLE_VERSION -> bare && p2 == 0 ? Outcome.done(Wire.ascii(version)) : status(false);
            case COMPATIBLE_GET_PARAMETER -> bare && p2 == 0 ? Outcome.done(Bytes.of(parameter.get())) : status(false);
            case COMPATIBLE_SET_PARAMETER -> bare ? setParameter(p2) : status(false);
            case STORE_FIRST, STORE_SECOND -> storage(areas[p1 - STORE_FIRST], command, true);
            case READ_FIRST, READ_SECOND -> storage(areas[p1 - READ_FIRST], command, false);
            default -> null;
        };
    }

    private boolean setLeds(int bits) {
        if (bits >> LEDS.size() != 0) {
            return false;
        }
        panel.setBits(LEDS, bits);
        return true;
    }

    private Outcome setParameter(int value) {
        parameter.set(value);
        return Outcome.done(Bytes.of(value));
    }

    private static Outcome storage(byte[] area, Bytes command, boolean storing) {
        if (command.length() < HEADER + 2 || Wire.be16(command, 3) != 0) {
            return status(false);
        }
        int length = Wire.be16(command, HEADER);
        Bytes data = command.slice(HEADER + 2);
        if (length > AREA_SIZE || data.length() != (storing ? length : 0)) {
            return status(false);
        }
        data.copyTo(area, 0);
        return storing ? status(true) : Outcome.done(Bytes.copyOfRange(area, 0, length));
    }
}
