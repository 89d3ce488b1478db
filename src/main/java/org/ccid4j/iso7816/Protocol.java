package org.ccid4j.iso7816;

import org.ccid4j.iso7816.internal.T0;

/** The transmission protocols of ISO 7816-3 that readers speak. Contactless readers present their cards as T=1. */
public enum Protocol {
    T0,
    T1;

    /** The number after "T=". */
    public int number() {
        return this == T0 ? 0 : 1;
    }

    @Override
    public String toString() {
        return "T=" + number();
    }
}
