package org.ccid4j.iso7816;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;

/**
 * A card's answer (ISO 7816-4, section 5.1).
 *
 * @param data what comes before the status word
 * @param statusWord SW1 and SW2, such as 0x9000
 */
public record ResponseApdu(Bytes data, int statusWord) {
    private static final int SUCCESS = 0x9000;

    public ResponseApdu {
        if (statusWord < 0 || statusWord > 0xFFFF) {
            throw new IllegalArgumentException("a status word has 16 bits; " + statusWord + " does not fit");
        }
    }

    /** Splits the status word off {@code bytes}. */
    public static ResponseApdu parse(Bytes bytes) throws MalformedDataException {
        int end = bytes.length() - 2;
        if (end < 0) {
            throw new MalformedDataException(
                    "The response is too short for a status word (" + bytes.length() + " of 2 bytes)", bytes);
        }
        return new ResponseApdu(bytes.slice(0, end), bytes.get(end) << 8 | bytes.get(end + 1));
    }

    public int sw1() {
        return statusWord >> 8;
    }

    public int sw2() {
        return statusWord & 0xFF;
    }

    /** Whether the status word is 90 00. */
    public boolean isSuccess() {
        return statusWord == SUCCESS;
    }

    /**
     * The data, if the status word is 90 00.
     *
     * @param action names the command in the error, such as "Reading the UID"
     */
    public Bytes requireSuccess(String action) throws StatusWordException {
        if (!isSuccess()) {
            throw new StatusWordException(
                    action + " failed with status " + StatusWords.describe(statusWord), statusWord);
        }
        return data;
    }

    /** The data and the status word. */
    public Bytes bytes() {
        return data.concat(Bytes.of(sw1(), sw2()));
    }

    @Override
    public String toString() {
        return bytes().toString();
    }
}
