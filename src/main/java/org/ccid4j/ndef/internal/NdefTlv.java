package org.ccid4j.ndef.internal;

import org.ccid4j.Bytes;

/** The TLV block that holds the message on tags of Types 1, 2 and 5 and on MIFARE Classic. */
public final class NdefTlv {
    public static final int TYPE = 0x03;
    public static final int TERMINATOR = 0xFE;

    /** In place of a length, says that the length follows in two bytes. */
    public static final int LONG_FORM = 0xFF;

    private static final int MAX_SHORT_LENGTH = 0xFE;
    private static final int MAX_LENGTH = 0xFFFE;
    private static final int SHORT_HEADER = 2;
    private static final int LONG_HEADER = 4;

    private NdefTlv() {}

    /** The longest message for which {@code space} bytes suffice. A message that fills them needs no terminator. */
    public static int capacity(int space) {
        int inShortForm = Math.min(space - SHORT_HEADER, MAX_SHORT_LENGTH);
        int inLongForm = Math.min(space - LONG_HEADER, MAX_LENGTH);
        return Math.max(0, Math.max(inShortForm, inLongForm));
    }

    /** Type, length, the encoded {@code message} and the terminator. */
    public static Bytes encode(Bytes message) {
        int length = message.length();
        if (length > MAX_LENGTH) {
            throw new IllegalArgumentException(
                    "The message takes " + length + " bytes, but an NDEF TLV holds at most " + MAX_LENGTH);
        }
        Bytes header = length <= MAX_SHORT_LENGTH
                ? Bytes.of(TYPE, length)
                : Bytes.of(TYPE, LONG_FORM, length >> 8, length & 0xFF);
        return header.concat(message).concat(Bytes.of(TERMINATOR));
    }
}
