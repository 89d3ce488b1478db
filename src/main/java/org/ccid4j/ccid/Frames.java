package org.ccid4j.ccid;

import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;

/** The ten-byte header that commands and replies share. */
final class Frames {
    static final int HEADER_SIZE = 10;
    static final int LENGTH = 1;
    static final int SLOT = 5;
    static final int SEQUENCE = 6;
    static final int SPECIFIC = 7;

    private Frames() {}

    /** The data that dwLength announces. Padding behind it is dropped. */
    static Bytes data(Bytes frame) throws MalformedDataException {
        if (frame.length() < HEADER_SIZE) {
            throw new MalformedDataException("A CCID header has 10 bytes, not " + frame.length(), frame);
        }
        long length = LittleEndian.dword(frame, LENGTH);
        if (length > frame.length() - HEADER_SIZE) {
            throw new MalformedDataException(
                    "A CCID message announces " + length + " data bytes but has " + (frame.length() - HEADER_SIZE),
                    frame.slice(0, HEADER_SIZE));
        }
        return frame.slice(HEADER_SIZE, HEADER_SIZE + (int) length);
    }

    static MalformedDataException unknownType(Bytes frame, String direction) {
        return new MalformedDataException(
                "CCID has no " + direction + " of type " + Text.hex(frame.get(0), 2), frame.slice(0, HEADER_SIZE));
    }
}
