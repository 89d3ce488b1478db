package org.ccid4j.ccid.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.internal.Deadline;

/**
 * Ends a transparent session (PC/SC part 3) that a killed program has left open. No command tells whether there is one,
 * so this is tried once, and only when no card answers: then there is nothing to disturb. Callers hold the device.
 */
final class AbandonedSession {
    private static final Bytes PART_3_COMMAND = Bytes.of(0xFF, 0xC2);
    private static final Bytes END_SESSION = Bytes.of(0xFF, 0xC2, 0x00, 0x00, 0x02, 0x82, 0x00);

    private final SlotLink link;
    private boolean possible;

    AbandonedSession(SlotLink link) {
        this.link = link;
        this.possible = link.has(Quirk.SESSION_LEFT_OPEN) && link.address().kind() == SlotKind.PICC;
    }

    /** Once this program speaks of sessions itself, any that is open is its own. */
    void notice(Bytes command) {
        possible = possible && !command.startsWith(PART_3_COMMAND);
    }

    /** Returns whether it sent the command. A refusal means that there was no session. */
    boolean endOnce(Deadline deadline) throws ReaderException {
        if (!possible) {
            return false;
        }
        possible = false;
        link.tryEscape(END_SESSION, deadline);
        return true;
    }
}
