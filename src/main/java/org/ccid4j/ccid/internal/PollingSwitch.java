package org.ccid4j.ccid.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Deadline;

/**
 * Switches an ACR122U's card polling back on after another program (its manual, sections 6.4 and 6.5). The reader does
 * not save this. It is tried once, when the field first seems empty. Callers hold the device.
 */
final class PollingSwitch {
    private static final Bytes GET_PICC_PARAMETER = Bytes.of(0xFF, 0x00, 0x50, 0x00, 0x00);
    private static final Bytes SET_PICC_PARAMETER = Bytes.of(0xFF, 0x00, 0x51);
    private static final int DONE = 0x90;
    private static final int AUTO_POLLING = 0x80;
    private static final int TAG_TYPES = 0x1F;
    private static final int FACTORY_SETTING = 0xFF;
    private static final int UNKNOWN = -1;

    private final SlotLink link;
    private boolean due;
    private int lastRead = UNKNOWN;

    PollingSwitch(SlotLink link) {
        this.link = link;
        this.due = link.has(Quirk.POLLING_LEFT_OFF);
    }

    /** What this program sets stands, unless it only carried the other's "off" along while it changed other bits. */
    void notice(Bytes command, Bytes reply) {
        if (due && command.equals(GET_PICC_PARAMETER)) {
            lastRead = valueOf(reply);
        } else if (due && command.length() > SET_PICC_PARAMETER.length() && command.startsWith(SET_PICC_PARAMETER)) {
            int written = command.get(SET_PICC_PARAMETER.length());
            due = lastRead != UNKNOWN && working(lastRead) != lastRead && written != lastRead;
        }
    }

    /** Returns whether polling was off. */
    boolean turnOnOnce(Deadline deadline) throws ReaderException {
        if (!due) {
            return false;
        }
        due = false;
        int current = valueOf(link.tryEscape(GET_PICC_PARAMETER, deadline));
        if (current == UNKNOWN || working(current) == current) {
            return false;
        }
        link.tryEscape(SET_PICC_PARAMETER.concat(Bytes.of(working(current), 0x00)), deadline);
        return true;
    }

    private static int working(int parameter) {
        return (parameter & TAG_TYPES) == 0 ? FACTORY_SETTING : parameter | AUTO_POLLING;
    }

    /** The value comes alone, or behind a 90. */
    private static int valueOf(Bytes reply) {
        boolean valid = reply.length() == 1 || (reply.length() == 2 && reply.get(0) == DONE);
        return valid ? reply.get(reply.length() - 1) : UNKNOWN;
    }
}
