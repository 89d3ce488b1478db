package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.usb.UsbStallException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FaultTest {
    private static final String COMMAND = "6B 05000000 00 05 000000 E000002900";
    private static final String REPLY = "83060000000005020000E10000000100";

    private RawHost host;

    @BeforeEach
    void open() throws Exception {
        host = new RawHost("acr1552u");
    }

    @ParameterizedTest
    @CsvSource({
        "lost, ''",
        "duplicate, * *",
        "truncated, 83060000000005020000E10000",
        "split, 8306000000000502 0000E10000000100",
        "wrong-sequence, 83060000000085020000E10000000100",
        "delay=20, *",
        "time-extension=2, 83000000000005820100 83000000000005820100 *",
        "hardware-error, 8300000000000542FB00"
    })
    void fault_strikesTheNthCommandAlone(String fault, String transfers) throws Exception {
        host.reader.inject(Fault.parse(fault + "@2", 0));
        host.expect(COMMAND, REPLY);
        host.write(COMMAND);
        for (String transfer : transfers.isEmpty() ? new String[0] : transfers.split(" ")) {
            assertEquals(transfer.replace("*", REPLY), host.read().toString());
        }
        host.expectSilence();
        host.expect(COMMAND, REPLY);
        assertEquals(1, host.reader.faultCount());
    }

    @Test
    void paddedAndUnterminatedReply_comesWhenTheReadTimesOut() throws Exception {
        host.reader.inject(Fault.paddedReply());
        host.reader.inject(Fault.unterminatedReply());
        host.write(COMMAND);
        host.write(COMMAND);
        assertEquals(
                (REPLY + "00".repeat(48)).repeat(2),
                host.read(256, Duration.ZERO).toString());
    }

    @Test
    void stall_lastsUntilItIsCleared() throws Exception {
        host.reader.inject(Fault.stall().at(1));
        host.write(COMMAND);
        assertThrows(UsbStallException.class, host::read);
        assertThrows(UsbStallException.class, host::read);
        host.usb.clearHalt(host.in);
        host.expect(COMMAND, REPLY);
    }

    @Test
    void wedge_lastsUntilAPortReset() throws Exception {
        host.reader.inject(Fault.wedge().at(1));
        host.write(COMMAND);
        host.expectSilence();
        host.usb.clearHalt(host.out);
        host.close();
        host = new RawHost(host.bus, 0);
        assertThrows(ReaderTimeoutException.class, () -> host.write(COMMAND));
        host.usb.reset();
        host.expect(COMMAND, REPLY);
    }

    @Test
    void cardRemovalAndUnplug_strikeOnlyTheirMessageType() throws Exception {
        host.reader.tap(SimulatedCard.of("classic1k"));
        host.reader.inject(Fault.cardRemoval().onlyFor(0x6F).at(1));
        host.reader.inject(Fault.unplug().onlyFor(0x6B));
        host.powerOn(0);
        host.expect("6F 05000000 00 01 000000 FFCA000000", "80 00000000 00 01 42FE00");
        assertEquals(Optional.empty(), host.reader.card());
        host.write(COMMAND);
        assertThrows(ReaderGoneException.class, host::read);
        assertEquals(List.of(), host.bus.devices());
    }

    @Test
    void probability_repeatsWithItsSeed() throws Exception {
        BitSet struck = strikes(7);
        assertEquals(struck, strikes(7));
        assertNotEquals(struck, strikes(8));
        assertTrue(struck.cardinality() > 200 && struck.cardinality() < 300, struck.cardinality() + " of 1000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "melt", "delay", "delay=x", "delay=-1", "lost=1", "lost@0", "lost@101%", "lost@NaN%"})
    void parse_nonsense_isRefused(String text) {
        assertThrows(IllegalArgumentException.class, () -> Fault.parse(text, 0));
    }

    @Property(seed = "4")
    void parse_anyValue_givesAFaultOrAnExplanation(@ForAll String value) {
        for (String start : List.of("delay=", "lost@", "block-size=", "")) {
            try {
                Fault.parse(start + value, 0);
            } catch (IllegalArgumentException e) {
                assertEquals(IllegalArgumentException.class, e.getClass());
            }
        }
    }

    private BitSet strikes(long seed) throws ReaderException {
        host.reader.clearFaults();
        host.reader.inject(Fault.rewrite((command, reply) -> command).withProbability(0.25, seed));
        BitSet struck = new BitSet();
        for (int i = 0; i < 1000; i++) {
            host.write(COMMAND);
            struck.set(i, host.read().equals(Bytes.hex(COMMAND)));
        }
        return struck;
    }
}
