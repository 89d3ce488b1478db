package org.ccid4j.smartcardio;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.smartcardio.CommandAPDU;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.internal.Transceiver;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApduRulesTest {
    @Property(seed = "5")
    void anyCommand_reachesTheCardWithAtMostItsClassAndLeChanged(
            @ForAll @Size(min = 4, max = 12) List<@IntRange(max = 3) Integer> values,
            @ForAll @IntRange(max = 19) int channel,
            @ForAll boolean stripsLe)
            throws ReaderException {
        Bytes apdu = Bytes.of(values.stream().mapToInt(Integer::intValue).toArray());
        Bytes sent = new ApduRules(false, false, stripsLe).exchange(command -> command, apdu.toArray(), channel);

        // The JDK's parser judges whether there was an Le to strip.
        int leBytes;
        try {
            CommandAPDU parsed = new CommandAPDU(apdu.toArray());
            leBytes = stripsLe && parsed.getNc() > 0 && parsed.getNe() > 0 ? (apdu.get(4) == 0 ? 2 : 1) : 0;
        } catch (IllegalArgumentException noApdu) {
            leBytes = 0;
        }
        assertEquals(apdu.slice(1, apdu.length() - leBytes), sent.slice(1));
        assertEquals(channel, (sent.get(0) & 0x40) == 0 ? sent.get(0) & 0x03 : 4 + (sent.get(0) & 0x0F));
    }

    @ParameterizedTest
    @ValueSource(strings = {"6101", "6C01", "AA6100"})
    void cardThatNeverFinishes_gets256Exchanges(String reply) {
        AtomicInteger exchanges = new AtomicInteger();
        Transceiver card = command -> {
            exchanges.incrementAndGet();
            return Bytes.hex(reply);
        };
        assertThrows(
                MalformedDataException.class, () -> new ApduRules(false, true, false).exchange(card, new byte[5], 0));
        assertEquals(256, exchanges.get());
    }
}
