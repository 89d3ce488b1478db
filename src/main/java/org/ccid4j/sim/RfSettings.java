package org.ccid4j.sim;

import java.util.EnumSet;
import java.util.Set;
import org.ccid4j.sim.internal.tag.Technology;

/** The state of the field and of polling, which reader commands set and the contactless side obeys. */
final class RfSettings {
    final Set<Technology> polled =
            EnumSet.of(Technology.TYPE_A, Technology.TYPE_B, Technology.FELICA_212, Technology.FELICA_424);

    boolean fieldOn = true;

    /** Whether the reader looks for new cards. */
    boolean polling = true;

    /** Whether a card that offers both ISO 14443-4 and MIFARE Classic is taken to layer 4. */
    boolean autoAts = true;

    /** Whether the ACR1552U's storage ATRs tell the members of the MIFARE family apart. */
    boolean finerNames = true;

    RfSettings(Model model) {
        if (model == Model.ACR1552U) {
            polled.add(Technology.PICOPASS_14443B);
            polled.add(Technology.ISO_15693);
        } else {
            polled.add(Technology.TOPAZ);
        }
    }

    void setPolled(Technology technology, boolean on) {
        if (on) {
            polled.add(technology);
        } else {
            polled.remove(technology);
        }
    }
}
