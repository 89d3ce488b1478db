package org.ccid4j.sim;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** A BER-TLV object of PC/SC part 3, whose tags have one or two bytes. */
record DataObject(int tag, Bytes value) {
    /** Null if the objects do not fill the bytes exactly. */
    static @Nullable List<DataObject> parse(Bytes data) {
        List<DataObject> objects = new ArrayList<>();
        int at = 0;
        while (at < data.length()) {
            int tagSize = (data.get(at) & 0x1F) == 0x1F ? 2 : 1;
            if (at + tagSize >= data.length()) {
                return null;
            }
            int tag = tagSize == 2 ? Wire.be16(data, at) : data.get(at);
            int length = data.get(at + tagSize);
            at += tagSize + 1;
            if (length >= 0x80) {
                int size = length - 0x80;
                if (size < 1 || size > 2 || at + size > data.length()) {
                    return null;
                }
                length = size == 2 ? Wire.be16(data, at) : data.get(at);
                at += size;
            }
            if (at + length > data.length()) {
                return null;
            }
            objects.add(new DataObject(tag, data.slice(at, at + length)));
            at += length;
        }
        return objects;
    }

    Bytes encode() {
        int length = value.length();
        Bytes head = tag > 0xFF ? Wire.be16(tag) : Bytes.of(tag);
        if (length > 0xFF) {
            return head.concat(Bytes.of(0x82)).concat(Wire.be16(length)).concat(value);
        }
        return head.concat(length < 0x80 ? Bytes.of(length) : Bytes.of(0x81, length))
                .concat(value);
    }
}
