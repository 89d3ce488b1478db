package org.ccid4j.acs;

import java.time.Duration;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.reader.Reader;
import org.ccid4j.reader.Slot;

/** The ways in which a command reaches the firmware of an ACR122U. */
final class Acr122uRoutes {
    private static final int NOT_SUPPORTED = 0x00;
    private static final int MORE_DATA = 0x61;
    private static final int GET_RESPONSE = 0xC0;

    private Acr122uRoutes() {}

    /** Firmware 2.x takes Escape and XfrBlock alike. A clone that does not know the first has not run the command. */
    static ReaderChannel secondGeneration(Reader reader) {
        Slot slot = reader.slot();
        return new ReaderChannel(slot, (command, timeout) -> {
            try {
                return slot.escape(command, timeout);
            } catch (CommandFailedException e) {
                if (e.error() != NOT_SUPPORTED) {
                    throw e;
                }
                return transfer(slot, command, timeout);
            }
        });
    }

    /** Firmware 1.x is a contact reader that keeps class FF for itself once its slot is powered, SAM or no SAM. */
    static ReaderChannel firstGeneration(Reader reader) {
        Slot slot = reader.slot();
        return new ReaderChannel(
                slot,
                (command, timeout) -> reader.exclusively(() -> {
                    slot.connect();
                    Bytes reply = transfer(slot, command, timeout);
                    if (reply.length() != 2 || reply.get(0) != MORE_DATA) {
                        return reply;
                    }
                    return transfer(slot, Bytes.of(0xFF, GET_RESPONSE, 0, 0, reply.get(1)), timeout);
                }));
    }

    private static Bytes transfer(Slot slot, Bytes command, Duration timeout) throws ReaderException {
        CcidReply reply = slot.send(CcidCommand.xfrBlock(command), timeout);
        if (reply.failed()) {
            throw new CommandFailedException(
                    "A reader command failed on " + slot + " with error " + reply.errorText(), reply.error());
        }
        return reply.data();
    }
}
