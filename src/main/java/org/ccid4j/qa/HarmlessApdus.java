package org.ccid4j.qa;

import java.util.Arrays;
import org.ccid4j.Bytes;
import org.ccid4j.iso7816.Atr;

/** The only commands that the checks send to a card. None can change it, or count as a wrong PIN. */
final class HarmlessApdus {
    static final Bytes GET_UID = Bytes.hex("FF CA 00 00 00");
    static final Bytes GET_ATS = Bytes.hex("FF CA 01 00 00");
    /** A T=1 block that asks for the default IFSD of 32, and the card's consent, both with an LRC. */
    static final Bytes IFS_REQUEST = Bytes.hex("00 C1 01 20 E0");

    static final Bytes IFS_RESPONSE = Bytes.hex("00 E1 01 20 C0");
    /** The length of a SELECT with a name of ordinary length. */
    static final int USUAL_LENGTH = 13;

    static final int LONGEST_SHORT = 260;

    private static final int PSEUDO_CLASS = 0xFF;
    private static final int SELECT = 0xA4;
    private static final int BY_NAME = 0x04;
    private static final int GET_DATA = 0xCA;
    private static final int READ_BINARY = 0xB0;
    private static final int SHORT_HEADER = 5;
    private static final int EXTENDED_HEADER = 7;
    /** Names that start with F are not registered to anyone (ISO 7816-5). */
    private static final byte NAME_FILLER = (byte) 0xF0;

    private HarmlessApdus() {}

    /** A SELECT of {@code length} bytes in all, for an application that no card has. */
    static Bytes select(int length) {
        return withFiller(Bytes.of(0, SELECT, BY_NAME, 0), length);
    }

    /** The same, unless the card is a memory tag: readers would pass it on as a raw frame, so they get Get Data. */
    static Bytes ofLength(Atr card, int length) {
        return card.storageCard().isPresent()
                ? withFiller(Bytes.of(PSEUDO_CLASS, GET_DATA, 0, 0), length)
                : select(length);
    }

    static Bytes read(Atr card, int count) {
        Bytes header = Bytes.of(card.storageCard().isPresent() ? PSEUDO_CLASS : 0, READ_BINARY, 0, 0);
        return header.concat(count <= 0xFF ? Bytes.of(count) : Bytes.of(0, count >> 8, count & 0xFF));
    }

    private static Bytes withFiller(Bytes header, int length) {
        boolean extended = length > LONGEST_SHORT;
        byte[] data = new byte[length - (extended ? EXTENDED_HEADER : SHORT_HEADER)];
        Arrays.fill(data, NAME_FILLER);
        Bytes count = extended ? Bytes.of(0, data.length >> 8, data.length & 0xFF) : Bytes.of(data.length);
        return header.concat(count).concat(Bytes.of(data));
    }
}
