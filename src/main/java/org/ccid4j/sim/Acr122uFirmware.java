package org.ccid4j.sim;

import java.time.Duration;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** The reader commands of the ACR122U (manual 2.04, section 6), and how firmware 2.x departs from CCID. */
class Acr122uFirmware extends AcsFirmware {
    static final Bytes DUMMY_ATR = Bytes.of(0x3B, 0x00);

    private static final int LED_AND_BUZZER = 0x40;
    private static final int SET_TIMEOUT = 0x41;
    private static final int GET_VERSION = 0x48;
    private static final int GET_PARAMETER = 0x50;
    private static final int SET_PARAMETER = 0x51;
    private static final int SET_DETECTION_BEEP = 0x52;

    private static final List<SimulatedLed> LEDS = List.of(SimulatedLed.RED, SimulatedLed.GREEN);
    private static final Duration TIME_UNIT = Duration.ofMillis(100);
    private static final int BEEP_IN_T1 = 1;
    private static final int BEEP_IN_T2 = 2;

    /** What bError holds on success. */
    private static final int NO_ERROR = 0x81;

    private static final int FIRST_WITH_RIGHT_SEQUENCE = 0x0207;
    private static final int FIRST_OF_LATER_BOARDS = 0x0215;

    private final int release;
    private final PiccOperatingParameter parameter = new PiccOperatingParameter(rf);
    private boolean beepsOnDetection = true;
    private boolean emptySlotPowered;

    Acr122uFirmware(String version, int release) {
        super(Model.ACR122U, version);
        this.release = release;
    }

    @Override
    public @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        boolean empty = slot.state() == Ccid.ICC_ABSENT;
        if (command.type() == Ccid.ICC_POWER_ON || command.type() == Ccid.ICC_POWER_OFF) {
            emptySlotPowered = empty && command.type() == Ccid.ICC_POWER_ON;
            return emptySlotPowered ? Outcome.done(DUMMY_ATR) : null;
        }
        if (command.type() == Ccid.XFR_BLOCK && command.levelParameter() == 0) {
            return command.data().startsWith(Bytes.of(PSEUDO_APDU)) ? pseudoApdu(command.data()) : null;
        }
        return command.type() == Ccid.ABORT ? Outcome.UNSUPPORTED : super.intercept(command, slot);
    }

    @Override
    public Reply finish(HostCommand command, Reply reply) {
        boolean late = release < FIRST_WITH_RIGHT_SEQUENCE && command.message().length() > UsbDescriptors.BULK_PACKET;
        Reply numbered = late ? reply.withSequenceBehind() : reply;
        boolean transfer = command.type() == Ccid.XFR_BLOCK;
        boolean empty = reply.cardState() == Ccid.ICC_ABSENT;
        if (reply.failed()) {
            // A card that does not answer looks like an empty success.
            boolean listening =
                    reply.cardState() == Ccid.ICC_ACTIVE || command.data().startsWith(Bytes.of(PSEUDO_APDU));
            return transfer && listening && reply.error() == Ccid.ICC_MUTE
                    ? numbered.withStatus(empty ? emptySlotState() : reply.cardState(), Ccid.ICC_MUTE)
                    : numbered;
        }
        if (empty && (transfer || command.type() == Ccid.ICC_POWER_ON)) {
            return numbered.withStatus(emptySlotState(), transfer && isLaterBoard() ? Ccid.ICC_MUTE : NO_ERROR);
        }
        return numbered.withStatus(reply.status(), NO_ERROR);
    }

    @Override
    final @Nullable Outcome readerCommand(Bytes command) {
        if (command.get(0) != PSEUDO_APDU || command.get(1) != 0) {
            return null;
        }
        int p2 = command.get(3);
        boolean bare = isBare(command);
        return switch (command.get(2)) {
            case LED_AND_BUZZER ->
                isCounted(command) && command.length() == HEADER + 4 ? blink(p2, command.slice(HEADER)) : status(false);
            case SET_TIMEOUT -> status(bare);
            case GET_VERSION -> bare && p2 == 0 ? Outcome.done(Wire.ascii(version)) : status(false);
            case GET_PARAMETER -> bare && p2 == 0 ? parameterReply() : status(false);
            case SET_PARAMETER -> bare ? setParameter(p2) : status(false);
            case SET_DETECTION_BEEP -> status(bare && setDetectionBeep(p2));
            default -> null;
        };
    }

    @Override
    public void tagMoved(boolean present) {
        emptySlotPowered = false;
        panel.beepAutomaticallyIf(present && beepsOnDetection);
    }

    @Override
    public void powerCycle() {
        parameter.set(PiccOperatingParameter.DEFAULT);
        rf.fieldOn = true;
        beepsOnDetection = true;
        emptySlotPowered = false;
        super.powerCycle();
    }

    @Override
    public boolean hasMinimalUsbStack() {
        return true;
    }

    /** Commands of class FF need neither a card nor power. */
    final Outcome pseudoApdu(Bytes command) {
        Outcome own = tryReaderCommand(command);
        return own != null
                ? own
                : contactless.transmit(command).map(Outcome::done).orElse(Outcome.MUTE);
    }

    private boolean isLaterBoard() {
        return release >= FIRST_OF_LATER_BOARDS;
    }

    private int emptySlotState() {
        return emptySlotPowered && !isLaterBoard() ? Ccid.ICC_ACTIVE : Ccid.ICC_ABSENT;
    }

    private Outcome setParameter(int value) {
        parameter.set(value);
        return parameterReply();
    }

    private Outcome parameterReply() {
        return Outcome.done(isLaterBoard() ? Bytes.of(parameter.get()) : Bytes.of(0x90, parameter.get()));
    }

    private boolean setDetectionBeep(int state) {
        if (state != 0x00 && state != 0xFF) {
            return false;
        }
        beepsOnDetection = state != 0;
        return true;
    }

    /** The reply comes when the blinking has ended. */
    private Outcome blink(int control, Bytes timing) {
        Duration t1 = TIME_UNIT.multipliedBy(timing.get(0));
        Duration t2 = TIME_UNIT.multipliedBy(timing.get(1));
        int repeats = timing.get(2);
        int buzzer = timing.get(3);
        if (buzzer > (BEEP_IN_T1 | BEEP_IN_T2)) {
            return status(false);
        }
        for (int i = 0; i < repeats; i++) {
            panel.beep(((buzzer & BEEP_IN_T1) != 0 ? t1 : Duration.ZERO)
                    .plus((buzzer & BEEP_IN_T2) != 0 ? t2 : Duration.ZERO));
        }
        int updated = control >> 2 & 0x03;
        panel.setBits(LEDS, (panel.bits(LEDS) & ~updated) | (control & updated));
        return Outcome.done(Bytes.of(0x90, panel.bits(LEDS))).after(t1.plus(t2).multipliedBy(repeats));
    }
}
