package org.ccid4j.sim;

import org.ccid4j.Bytes;

/** A response that a card has announced with {@code 61 xx} and hands out on GET RESPONSE. */
final class PendingResponse {
    static final int GET_RESPONSE = 0xC0;

    private static final int MORE_DATA = 0x61;
    private static final int WRONG_LE = 0x6C;
    private static final int MAX_LE = 256;

    private Bytes response = Bytes.EMPTY;

    static Bytes wrongLe(int available) {
        return Bytes.of(WRONG_LE, available & 0xFF);
    }

    /** Keeps a response, which ends in its status word, and gives the announcement. */
    Bytes announce(Bytes held) {
        response = held;
        return Bytes.of(MORE_DATA, Math.min(available(), MAX_LE) & 0xFF);
    }

    Bytes fetch(int le) {
        if (le > available()) {
            return wrongLe(available());
        }
        Bytes all = response;
        if (le < available()) {
            return all.slice(0, le).concat(announce(all.slice(le)));
        }
        clear();
        return all;
    }

    boolean isEmpty() {
        return response.isEmpty();
    }

    void clear() {
        response = Bytes.EMPTY;
    }

    private int available() {
        return response.length() - 2;
    }
}
