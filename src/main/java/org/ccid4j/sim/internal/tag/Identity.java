package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * What a reader learns of a tag while activating it. All bytes are in the order of transmission.
 *
 * @param greeting the answer to polling: ATQA, ATQB, FeliCa's ATQ, an SRIX's chip ID or ISO 15693's DSFID
 * @param sak the final SAK of type A
 * @param ats empty unless the tag is of type A and speaks ISO 14443-4
 * @param pcscName the card name of PC/SC part 3
 */
public record Identity(Technology technology, Bytes uid, Bytes greeting, int sak, Bytes ats, int pcscName) {
    static Identity of(Technology technology, Bytes uid, Bytes greeting, int pcscName) {
        return new Identity(technology, uid, greeting, 0, Bytes.EMPTY, pcscName);
    }

    /** The two highest bits of the ATQA's first byte announce the length of the UID. */
    static Identity typeA(Bytes uid, int atqa, int sak, Bytes ats, int pcscName) {
        if (uid.length() != 4 && uid.length() != 7 && uid.length() != 10) {
            throw new IllegalArgumentException("a UID of type A has 4, 7 or 10 bytes, not " + uid.length());
        }
        return new Identity(Technology.TYPE_A, uid, Wire.le16(atqa | (uid.length() / 3 - 1) << 6), sak, ats, pcscName);
    }

    static Bytes sized(Bytes uid, int length) {
        if (uid.length() != length) {
            throw new IllegalArgumentException("this card's UID has " + length + " bytes, not " + uid.length());
        }
        return uid;
    }

    public boolean speaksLayer4() {
        return technology == Technology.TYPE_B || !ats.isEmpty();
    }
}
