package org.ccid4j.acs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Readers;
import org.ccid4j.reader.Slot;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whatever a reader answers, a call gives a value or a typed error. */
class ReplyPropertiesTest {
    private static final List<String> STARTS =
            List.of("", "90", "63", "E1000000", "E100000001", "D505", "D505000001", "D541");

    private interface Call {
        void run() throws ReaderException;
    }

    @Property(seed = "122", tries = 5)
    void anyReply_givesAValueOrATypedError(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        try (Readers readers = Readers.of(Simulator.of("acr1222l"))) {
            Slot slot = readers.open().slot();
            int refused = 0;
            for (int i = 0; i < 300; i++) {
                byte[] tail = new byte[random.nextInt(7)];
                random.nextBytes(tail);
                String hex = STARTS.get(random.nextInt(STARTS.size()))
                        + Bytes.of(tail)
                        + (random.nextBoolean() ? "9000" : "");
                Bytes reply = hex.isEmpty() ? Bytes.EMPTY : Bytes.hex(hex);
                refused += refusals(new ReaderChannel(slot, (command, timeout) -> reply));
            }
            assertTrue(refused > 0 && refused < 300 * 8, "both outcomes occur");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ACR1222L-U V307.1, 312, true", "ACR1222L-U V312.0, 312, false", "ACR1222L-U V1000, 312, false",
        "ACR122U102, 200, true", "ACR122U215, 200, false", "ACR1552 R FW 1.03.02, 1.03.03, true",
        "ACR1552 R FW 1.03.10, 1.03.03, false", "ACR1552 R FW 1.03, 1.03.03, true", "ACR1222L, 312, false"
    })
    void firmware_isComparedByItsNumbers(String name, String minimum, boolean older) throws Exception {
        assertEquals(
                older,
                FirmwareVersion.parse(Bytes.of(name.getBytes(UTF_8)), "reader").isOlderThan(minimum));
    }

    @Property(seed = "307")
    void anyFirmwareName_parsesToItself(@ForAll("names") String name) throws Exception {
        assertEquals(
                "A" + name + "z",
                FirmwareVersion.parse(Bytes.of(("A" + name + "z").getBytes(UTF_8)), "reader")
                        .text());
    }

    @Provide
    Arbitrary<String> names() {
        return Arbitraries.strings().withChars("V FW.0199999").ofMaxLength(40);
    }

    private static int refusals(ReaderChannel channel) throws ReaderException {
        List<Call> calls = List.of(
                () -> Peripherals.serialNumber(channel),
                () -> FirmwareVersion.parse(Acr122u.compatibleFirmwareVersion(channel), channel),
                () -> new PiccParameter(channel).options(),
                () -> new StorageArea(channel, 1, 288).read(4),
                () -> Pn532.byPseudoApdu(channel).status(),
                () -> Pn532.byPseudoApdu(channel).dataExchange(Bytes.of(1)),
                () -> Pn532.byPeripheralCommand(channel).status(),
                () -> new Lcd(channel).clear());
        int refused = 0;
        for (Call call : calls) {
            try {
                call.run();
            } catch (MalformedDataException | StatusWordException | Pn532Exception typed) {
                refused++;
            }
        }
        return refused;
    }
}
