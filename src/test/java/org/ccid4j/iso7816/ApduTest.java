package org.ccid4j.iso7816;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import javax.smartcardio.CommandAPDU;
import javax.smartcardio.ResponseAPDU;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.junit.jupiter.api.Test;

/** The JDK's APDU classes are the referee. */
class ApduTest {
    @Provide
    Arbitrary<Integer> lengths() {
        return Arbitraries.oneOf(
                Arbitraries.of(0, 1, 255, 256, 257, 65_535),
                Arbitraries.integers().between(0, 600));
    }

    /** Small values, so that length fields often fit what follows. */
    @Provide
    Arbitrary<byte[]> almostApdus() {
        return Arbitraries.bytes()
                .between((byte) 0, (byte) 3)
                .array(byte[].class)
                .ofMaxSize(12);
    }

    @Property(seed = "1")
    void command_isEncodedAndParsedAsByTheJdk(@ForAll("lengths") int nc, @ForAll("lengths") int expected) {
        int ne = expected == 65_535 ? 65_536 : expected;
        byte[] data = new byte[nc];
        new Random(nc).nextBytes(data);
        Bytes encoded = Bytes.of(new CommandAPDU(0x80, 0xCA, 0x9F, 0x7F, data, ne).getBytes());
        CommandApdu parsed = CommandApdu.tryParse(encoded).orElseThrow();

        assertEquals(
                encoded,
                CommandApdu.of(0x80, 0xCA, 0x9F, 0x7F)
                        .withData(Bytes.of(data))
                        .withNe(ne)
                        .bytes());
        assertEquals(
                List.of(0x80, 0xCA, 0x9F, 0x7F, Bytes.of(data), ne, nc > 255 || ne > 256),
                List.of(
                        parsed.cla(),
                        parsed.ins(),
                        parsed.p1(),
                        parsed.p2(),
                        parsed.data(),
                        parsed.ne(),
                        parsed.isExtended()));
    }

    @Property(seed = "2", tries = 3000)
    void anyBytes_areACommandIfTheJdkSaysSo(@ForAll("almostApdus") byte[] bytes) {
        Optional<CommandApdu> parsed = CommandApdu.tryParse(Bytes.of(bytes));
        if (parsed.isEmpty()) {
            assertThrows(IllegalArgumentException.class, () -> new CommandAPDU(bytes));
            return;
        }
        CommandAPDU referee = new CommandAPDU(bytes);
        assertEquals(Bytes.of(referee.getData()), parsed.get().data());
        assertEquals(referee.getNe(), parsed.get().ne());
        assertEquals(Bytes.of(bytes), parsed.get().bytes());
    }

    @Test
    void command_refusesWhatNoApduHolds() {
        CommandApdu command = CommandApdu.of(0, 0xD6, 0, 0);

        assertThrows(IllegalArgumentException.class, () -> command.withData(Bytes.of(new byte[65_536])));
        assertThrows(IllegalArgumentException.class, () -> command.withNe(65_537));
        assertThrows(IllegalArgumentException.class, () -> command.withNe(-1));
        assertThrows(IllegalArgumentException.class, () -> CommandApdu.of(0x100, 0, 0, 0));
        assertThrows(IllegalArgumentException.class, () -> CommandApdu.hex("00A4040007A000"));
    }

    @Test
    void command_keepsItsDataOutOfItsText() {
        assertFalse(CommandApdu.hex("0020008004 31323334").toString().contains("3132"));
    }

    @Property(seed = "3")
    void response_isSplitAsByTheJdk(@ForAll @Size(max = 20) byte[] bytes) throws Exception {
        if (bytes.length < 2) {
            assertThrows(MalformedDataException.class, () -> ResponseApdu.parse(Bytes.of(bytes)));
            return;
        }
        ResponseAPDU referee = new ResponseAPDU(bytes);
        ResponseApdu response = ResponseApdu.parse(Bytes.of(bytes));
        assertEquals(new ResponseApdu(Bytes.of(referee.getData()), referee.getSW()), response);
        assertEquals(List.of(referee.getSW1(), referee.getSW2()), List.of(response.sw1(), response.sw2()));
        assertEquals(Bytes.of(bytes), response.bytes());
    }

    @Test
    void requireSuccess_givesTheDataOrNamesTheActionAndStatus() throws Exception {
        assertEquals(Bytes.of(1), ResponseApdu.parse(Bytes.hex("019000")).requireSuccess("Selecting"));

        StatusWordException e = assertThrows(
                StatusWordException.class,
                () -> ResponseApdu.parse(Bytes.hex("6A82")).requireSuccess("Selecting"));
        assertTrue(e.getMessage().matches("Selecting failed with status 6A ?82.*"), e.getMessage());
    }
}
