package org.ccid4j.iso7816.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.CommandApdu;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class T0Test {
    private static final Bytes OK = Bytes.hex("9000");
    private static final String DATA = "AB".repeat(300);

    private final List<Bytes> sent = new ArrayList<>();

    @ParameterizedTest
    @CsvSource(textBlock = """
            # Cases 1 to 4.
            00700001,                   0070000100
            00B0000010,                 00B0000010
            00B0000000,                 00B0000000
            00D6000002AABB,             00D6000002AABB
            00A40400023F0000,           00A40400023F00
            # Cases 2E to 4E.
            00B00000000010,             00B0000010
            00B00000000100,             00B0000000
            00B00000000400,             00B0000000
            00D60000000002AABB,         00D6000002AABB
            00880000000002AABB0400,     0088000002AABB
            # No APDU.
            FF00400E05AABB,             FF00400E05AABB
            """)
    void apdu_becomesOneTpdu(String apdu, String tpdu) throws Exception {
        assertEquals(OK, transmit(Bytes.hex(apdu), 261, OK));
        assertEquals(List.of(Bytes.hex(tpdu)), sent);
    }

    @ParameterizedTest
    @CsvSource({"00, 00", "8D, 01", "A0, 00", "C5, 45"})
    void longData_travelsInEnvelopesOnTheSameChannel(String cla, String envelopeClass) throws Exception {
        Bytes apdu = Bytes.hex(cla + "D60000 00012C" + DATA);

        assertEquals(OK, transmit(apdu, 261, OK));
        assertEquals(
                List.of(
                        Bytes.hex(envelopeClass + "C20000FF").concat(apdu.slice(0, 255)),
                        Bytes.hex(envelopeClass + "C2000034").concat(apdu.slice(255)),
                        Bytes.hex(envelopeClass + "C2000000")),
                sent);
    }

    @Test
    void cardThatAnswersTheLastSegment_getsNoEmptyEnvelope() throws Exception {
        assertEquals(
                Bytes.hex("6120"), transmit(Bytes.hex("002A0000 00012C" + DATA + "0000"), 261, OK, Bytes.hex("6120")));
        assertEquals(2, sent.size());
    }

    @ParameterizedTest
    @ValueSource(strings = {"6D00", "6E00", "61FF", "01029000"})
    void cardWithoutEnvelope_isRefusedWithTheLimit(String reply) {
        NotSupportedException e = assertThrows(
                NotSupportedException.class,
                () -> transmit(Bytes.hex("00D60000 00012C" + DATA), 261, Bytes.hex(reply)));

        assertTrue(e.getMessage().contains("255 data bytes, not 300"), e.getMessage());
        assertEquals(1, sent.size());
    }

    @Property(seed = "12", tries = 100)
    void envelopes_fitTheReaderAndAddUpToTheApdu(
            @ForAll @IntRange(min = 256, max = 3000) int length, @ForAll @IntRange(min = 54, max = 300) int limit)
            throws Exception {
        byte[] data = new byte[length];
        new Random(length).nextBytes(data);
        Bytes apdu = CommandApdu.of(0, 0xD6, 0, 0).withData(Bytes.of(data)).bytes();

        transmit(apdu, limit, OK);

        assertTrue(sent.stream().allMatch(tpdu -> tpdu.length() <= limit && tpdu.length() == 5 + tpdu.get(4)));
        assertEquals(apdu, sent.stream().map(tpdu -> tpdu.slice(5)).reduce(Bytes.EMPTY, Bytes::concat));
    }

    /** The last reply is given again as often as needed. */
    private Bytes transmit(Bytes command, int limit, Bytes... replies) throws ReaderException {
        sent.clear();
        return new T0("The card", limit).transmit(command, tpdu -> {
            sent.add(tpdu);
            return replies[Math.min(sent.size(), replies.length) - 1];
        });
    }
}
