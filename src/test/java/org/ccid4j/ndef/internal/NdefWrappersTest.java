package org.ccid4j.ndef.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NdefWrappersTest {
    /** ACR1552U manual, section 6.1.13.1. */
    private static final Bytes ATTRIBUTES = Bytes.hex("10 01 01 00 09 00 00 00 00 00 01 00 00 00 00 1C");

    @ParameterizedTest
    @CsvSource({"0, 0300", "254, 03FE", "255, 03FF00FF", "256, 03FF0100", "65534, 03FFFFFE"})
    void tlv_takesTheLongFormFrom255Bytes(int length, String header) {
        Bytes message = Bytes.of(new byte[length]);
        assertEquals(Bytes.hex(header).concat(message).concat(Bytes.hex("FE")), NdefTlv.encode(message));
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "48, 46", "256, 254", "258, 254", "259, 255", "496, 492", "70000, 65534"})
    void capacity_allowsForTheLengthField(int space, int capacity) {
        assertEquals(capacity, NdefTlv.capacity(space));
    }

    @Test
    void attributes_matchTheManual() throws Exception {
        Type3Attributes attributes = new Type3Attributes(Type3Attributes.VERSION_1_0, 1, 1, 9, false, true, 0);
        assertEquals(ATTRIBUTES, attributes.encode());
        assertEquals(attributes, Type3Attributes.decode(ATTRIBUTES));
    }

    @Property(seed = "1")
    void attributes_keepAnyLength(@ForAll @IntRange(max = 0xFFFFFF) int length) throws Exception {
        Bytes block = Type3Attributes.decode(ATTRIBUTES).holding(length).encode();
        assertEquals(length, Type3Attributes.decode(block).length());
    }

    @Property(seed = "2")
    void attributes_withADamagedByteAreRefused(
            @ForAll @IntRange(max = 15) int at, @ForAll @IntRange(min = 1, max = 255) int bits) {
        byte[] block = ATTRIBUTES.toArray();
        block[at] ^= (byte) bits;
        assertThrows(MalformedDataException.class, () -> Type3Attributes.decode(Bytes.of(block)));
    }
}
