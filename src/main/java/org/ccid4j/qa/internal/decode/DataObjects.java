package org.ccid4j.qa.internal.decode;

import java.util.function.BiConsumer;

/** Walks BER-TLV objects, the last of which may be cut short. */
final class DataObjects {
    private static final int LONG_TAG = 0x1F;
    private static final int ONE_LENGTH_BYTE = 0x81;
    private static final int TWO_LENGTH_BYTES = 0x82;

    private DataObjects() {}

    static void forEach(Span objects, BiConsumer<Integer, Span> action) {
        for (int at = 0; at < objects.length(); ) {
            int tag = objects.get(at++);
            if ((tag & LONG_TAG) == LONG_TAG) {
                tag = tag << Byte.SIZE | objects.get(at++);
            }
            int length = objects.get(at++);
            if (length == ONE_LENGTH_BYTE) {
                length = objects.get(at++);
            } else if (length == TWO_LENGTH_BYTES) {
                length = objects.word(at);
                at += 2;
            }
            action.accept(tag, objects.part(at, length));
            at += Math.max(0, length);
        }
    }
}
