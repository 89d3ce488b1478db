package org.ccid4j.ccid.internal;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;

/** Switches an ACR122U's card polling back on (its manual, sections 6.4 and 6.5). The reader does not save this. */
final class PollingSwitch {
    private static final Bytes GET_PICC_PARAMETER = Bytes.of(0xFF, 0x00, 0x50, 0x00, 0x00);
    private static final int SET_PICC_PARAMETER = 0x51;
    private static final int FAILED = 0x63;
    private static final int AUTO_POLLING = 0x80;
    private static final int TAG_TYPES = 0x1F;
    private static final int FACTORY_SETTING = 0xFF;

    private PollingSwitch() {}

    /** Returns whether polling was off. */
    static boolean turnOn(SlotLink link, Deadline deadline) throws ReaderException {
        Bytes answer =
                link.send(CcidCommand.escape(GET_PICC_PARAMETER), deadline).data();
        // The value comes alone, or behind a 90.
        if (answer.isEmpty() || answer.length() > 2 || (answer.length() == 2 && answer.get(0) == FAILED)) {
            return false;
        }
        int current = answer.get(answer.length() - 1);
        int wanted = (current & TAG_TYPES) == 0 ? FACTORY_SETTING : current | AUTO_POLLING;
        if (wanted != current) {
            link.send(CcidCommand.escape(Bytes.of(0xFF, 0x00, SET_PICC_PARAMETER, wanted, 0x00)), deadline);
        }
        return wanted != current;
    }
}
