package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;

/** A card that speaks ISO 14443-4, of type A or B. Its frames are whole APDUs. */
public abstract class Layer4Tag extends Tag {
    static final Bytes ATS = Bytes.hex("067577810280");

    Layer4Tag(Identity identity, Memory memory) {
        super(identity, memory);
    }

    static Identity typeA(Bytes uid) {
        return Identity.typeA(uid, 0x0304, 0x20, ATS, 0);
    }

    /** Its application data and protocol info are those of the manuals' ST19XRC8E. */
    static Identity typeB(Bytes pupi) {
        Bytes atqb = Bytes.of(0x50).concat(Identity.sized(pupi, 4)).concat(Bytes.hex("1253544E 3381C3"));
        return Identity.of(Technology.TYPE_B, pupi, atqb, 0);
    }

    @Override
    final int latencyMicros() {
        return 2000;
    }
}
