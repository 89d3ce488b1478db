package org.ccid4j.sim;

import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.jspecify.annotations.Nullable;

/** What the three ACS models share: an antenna, LEDs and a buzzer, and commands that come as Escape. */
abstract class AcsFirmware implements Firmware {
    static final int PSEUDO_APDU = 0xFF;
    static final int PERIPHERAL = 0xE0;
    static final int HEADER = 5;

    final String version;
    final RfSettings rf;
    final Contactless contactless;
    final Panel panel = new Panel();

    AcsFirmware(Model model, String version) {
        this.version = version;
        this.rf = new RfSettings(model);
        this.contactless = new ContactlessFrontEnd(model, version, rf);
    }

    /** Answers a command that is not for a tag or the RF chip, or gives null. It has at least five bytes. */
    abstract @Nullable Outcome readerCommand(Bytes command);

    @Override
    public @Nullable Outcome intercept(HostCommand command, CardSlot slot) {
        return command.type() == Ccid.ESCAPE ? escape(command.data()) : null;
    }

    @Override
    public void powerCycle() {
        panel.light(Set.of());
        contactless.powerCycle();
    }

    final @Nullable Outcome tryReaderCommand(Bytes command) {
        return command.length() < HEADER ? null : readerCommand(command);
    }

    /** The envelope of the replies to commands of class E0. */
    static Outcome e1(Bytes data) {
        return Outcome.done(Bytes.of(0xE1, 0, 0, 0, data.length()).concat(data));
    }

    static Outcome e1(int... data) {
        return e1(Bytes.of(data));
    }

    static Outcome status(boolean success) {
        return Outcome.done(success ? Apdu.OK : Apdu.FAILED);
    }

    /** Whether the fifth byte counts the bytes that follow it. */
    static boolean isCounted(Bytes command) {
        return command.get(HEADER - 1) == command.length() - HEADER;
    }

    /** Whether a command ends with a fifth byte of 00. */
    static boolean isBare(Bytes command) {
        return command.length() == HEADER && isCounted(command);
    }

    private Outcome escape(Bytes command) {
        Outcome own = tryReaderCommand(command);
        if (own != null) {
            return own;
        }
        Outcome unknown = command.startsWith(Bytes.of(PSEUDO_APDU)) ? status(false) : Outcome.UNSUPPORTED;
        return contactless.escape(command).map(Outcome::done).orElse(unknown);
    }
}
