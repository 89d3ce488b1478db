package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** A MIFARE Ultralight C (datasheet MF0ICU2). */
final class UltralightCTag extends UltralightTag {
    static final int PAGES = 0x30;

    private static final int AUTHENTICATE = 0x1A;
    private static final int CONTINUE = 0xAF;
    private static final int READER_KEY_TYPE = 0x80;
    private static final int LOCKS = 0x28;
    private static final int COUNTER = 0x29;
    private static final int AUTH0 = 0x2A;
    private static final int AUTH1 = 0x2B;
    private static final int KEY = 0x2C;

    /** For each block-locking bit of lock bytes 2 and 3, its mask and the lock bits that it freezes. */
    private static final int[][] FROZEN = {
        {0x0001, 0x000E}, {0x0010, 0x00E0}, {0x0100, 0x1000}, {0x0200, 0x2000}, {0x0400, 0x4000}, {0x0800, 0x8000}
    };

    private boolean authenticated;
    private Bytes challenge = Bytes.EMPTY;

    UltralightCTag(Bytes uid) {
        super(uid, PAGES, 0x003A);
        memory.set(AUTH0, Bytes.of(PAGES));
        memory.set(KEY, Wire.ascii("BREAKMEIFYOUCAN!"));
    }

    @Override
    void endSession() {
        authenticated = false;
        challenge = Bytes.EMPTY;
    }

    @Override
    Answer answerAuthentication(Bytes frame) {
        authenticated = frame.get(0) == READER_KEY_TYPE && isKeyKnown() && TripleDes.isSameKey(frame.slice(2), key());
        return authenticated ? Answer.ACK : fallIdle(REFUSED);
    }

    @Override
    Answer answerOther(Bytes frame) {
        if (frame.equals(Bytes.of(AUTHENTICATE, 0))) {
            authenticated = false;
            challenge = TripleDes.challenge();
            return Answer.of(Bytes.of(CONTINUE).concat(encryptedChallenge()));
        }
        if (frame.get(0) != CONTINUE || frame.length() != 1 + 2 * TripleDes.BLOCK || challenge.isEmpty()) {
            return Answer.SILENCE;
        }
        Bytes plain = TripleDes.decrypt(key(), encryptedChallenge(), frame.slice(1));
        authenticated = isKeyKnown() && plain.slice(TripleDes.BLOCK).equals(TripleDes.rotated(challenge));
        challenge = Bytes.EMPTY;
        Bytes proof = TripleDes.rotated(plain.slice(0, TripleDes.BLOCK));
        return authenticated
                ? Answer.of(Bytes.of(0).concat(TripleDes.encrypt(key(), frame.slice(1 + TripleDes.BLOCK), proof)))
                : REFUSED;
    }

    @Override
    int readLimit() {
        boolean onlyWritesProtected = (memory.get(AUTH1, 0) & 1) != 0;
        return authenticated || onlyWritesProtected ? KEY : Math.min(KEY, memory.get(AUTH0, 0));
    }

    @Override
    boolean isProtected(int page) {
        if (!authenticated && page >= memory.get(AUTH0, 0)) {
            return true;
        }
        if (page < STATIC_PAGES || page == LOCKS) {
            return false;
        }
        int group = (page - STATIC_PAGES) / 4;
        int bit = page < LOCKS ? 1 + group + group / 3 : 12 + Math.min(page, KEY) - COUNTER;
        return (Wire.le16(memory.block(LOCKS), 0) >> bit & 1) != 0;
    }

    @Override
    boolean program(int page, Bytes data) {
        int old = Wire.le16(memory.block(page), 0);
        int given = Wire.le16(data, 0);
        if (page == LOCKS) {
            for (int[] rule : FROZEN) {
                given &= (old & rule[0]) != 0 ? ~rule[1] : ~0;
            }
            memory.or(page, 0, Wire.le16(given));
            return true;
        }
        if (page == COUNTER) {
            // The first write sets the counter, and each later one adds its lowest four bits.
            int count = old == 0 ? given : old + (given & 0x0F);
            return count <= 0xFFFF && super.program(page, Wire.le16(count));
        }
        return super.program(page, data);
    }

    private Bytes encryptedChallenge() {
        return TripleDes.encrypt(key(), Wire.zeros(TripleDes.BLOCK), challenge);
    }

    private boolean isKeyKnown() {
        return memory.isKnown(KEY, 0, TripleDes.KEY_LENGTH);
    }

    /** Memory holds each half backwards. */
    private Bytes key() {
        return Wire.reversed(memory.blocks(KEY, 2)).concat(Wire.reversed(memory.blocks(KEY + 2, 2)));
    }
}
