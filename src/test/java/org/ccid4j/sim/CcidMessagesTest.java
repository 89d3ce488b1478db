package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.usb.ControlRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The messages of CCID 1.1, section 6. */
class CcidMessagesTest {
    @ParameterizedTest
    @CsvSource({
        "65 00000000 01 07 000000, 81 00000000 01 07 420500",
        "99 00000000 00 07 000000, 81 00000000 00 07 410000",
        "65 01000000 00 07 000000 00, 81 00000000 00 07 410100",
        "6F 05000000 00 07 000000 FFCA, 80 00000000 00 07 410100",
        "6F FFFFFFFF 00 07 000000, 80 00000000 00 07 410100",
        "6F 05000000 00 07 000000 FFCA000000, 80 00000000 00 07 41FE00",
        "62 00000000 00 07 040000, 80 00000000 00 07 410700",
        "61 05000000 00 07 020000 1100000A00, 82 00000000 00 07 410700",
        "61 05000000 00 07 010000 1100000A00, 82 00000000 00 07 410100",
        "61 05000000 00 07 000000 7100000A00, 82 00000000 00 07 410A00",
        "61 07000000 00 07 010000 1100004D002000, 82 00000000 00 07 410B00",
        "61 07000000 00 07 010000 111000AD002000, 82 00000000 00 07 410D00",
        "61 07000000 00 07 010000 1110004D00FF00, 82 00000000 00 07 410F00",
        "71 00000000 00 07 010000, 81 00000000 00 07 410000"
    })
    void faultyCommand_namesTheField(String command, String reply) throws Exception {
        new RawHost("acr1552u:classic1k").expect(command, reply);
    }

    @Test
    void parameters_areKeptUntilReset() throws Exception {
        RawHost host = new RawHost("acr1552u:classic1k");
        host.powerOn(0);
        host.expect("61 07000000 00 01 010000 1110004D00FE00", "82 07000000 00 01 000001 1110004D00FE00");
        host.expect("6C 00000000 00 02 000000", "82 07000000 00 02 000001 1110004D00FE00");
        host.expect("6D 00000000 00 03 000000", "82 07000000 00 03 000001 1110004D002000");
        host.expect("63 00000000 00 04 000000", "81 00000000 00 04 010000");
    }

    @Test
    void abort_failsTheRunningCommandAndAllOthersUntilItsBulkHalf() throws Exception {
        RawHost host = new RawHost("acr1552u");
        host.reader.inject(Fault.delay(Duration.ofHours(1)).at(1));
        host.write("6B 05000000 00 01 000000 E000001800");
        host.usb.control(new ControlRequest(0x21, 0x01, 0x0300, 0), new byte[0], Duration.ZERO);
        assertEquals(Bytes.hex("83 00000000 00 01 42FF00"), host.read());
        host.expect("65 00000000 00 02 000000", "81 00000000 00 02 42FF00");
        host.expect("72 00000000 00 03 000000", "81 00000000 00 03 020000");
        host.expect("65 00000000 00 04 000000", "81 00000000 00 04 020000");
    }

    @Test
    void extendedApdu_ofTheLargestSize_isChainedBothWays() throws Exception {
        RawHost host = new RawHost("acr1552u:iso14443a");
        host.powerOn(0);
        byte[] data = new byte[65_535];
        new Random(1).nextBytes(data);
        Bytes apdu = Bytes.hex("80010000 00FFFF").concat(Bytes.of(data)).concat(Bytes.of(0, 0));
        int at = 0;
        for (; apdu.length() - at > 506; at += 506) {
            Bytes reply = host.send(0x6F, 0, at == 0 ? "000100" : "000300", apdu.slice(at, at + 506));
            assertEquals("000010", reply.slice(7).toString());
        }
        Bytes reply = host.send(0x6F, 0, "000200", apdu.slice(at));
        assertEquals(0x01, reply.get(9));
        Bytes response = reply.slice(10);
        do {
            reply = host.send(0x6F, 0, "001000", Bytes.EMPTY);
            response = response.concat(reply.slice(10));
        } while (reply.get(9) == 0x03);
        assertEquals(0x02, reply.get(9));
        assertEquals(Bytes.of(data).concat(Bytes.of(0x90, 0)), response);
        assertEquals("error 08", RawHost.outcome(host.send(0x6F, 0, "001000", Bytes.EMPTY)));
        assertEquals("error 08", RawHost.outcome(host.send(0x6F, 0, "000300", Bytes.of(1))));
    }

    @Test
    void samSlots_reportTheirCardsInTheInterrupt() throws Exception {
        RawHost host = new RawHost("acr1222l");
        host.listen();
        host.reader.insert(3, SimulatedContactCard.of("t1"));
        host.reader.remove(1);
        assertEquals(List.of("500C", "50C4", "5048"), List.copyOf(host.interrupts));
        assertEquals("error FE", host.powerOn(1));
        host.powerOn(3);
        assertEquals("01029000", host.transmit(3, "80010000 02 0102"));
    }

    @Property(seed = "2")
    void randomMessages_areEachAnsweredOnce(@ForAll @IntRange(max = 6) int model, @ForAll long seed) throws Exception {
        String[] specs = {
            "acr122u:iso14443a",
            "acr122u-v1",
            "acr1222l:classic1k",
            "acr1552u:iso14443a",
            "tpdu:t0",
            "tpdu:t1",
            "extended-apdu:acos6"
        };
        String[] starts = {"", "FF00", "E00000", "E00001", "80", "0000", "FF", "FF0068", "FF0069", "FF006A"};
        int[] types = {0x6F, 0x6F, 0x6F, 0x6B, 0x6B, 0x6B, 0x62, 0x61, 0x6C, 0x6D, 0x72, 0x00};
        RawHost host = new RawHost(specs[model]);
        Random random = new Random(seed);
        host.powerOn(0);
        for (int i = 0; i < 100; i++) {
            byte[] tail = new byte[random.nextInt(12)];
            random.nextBytes(tail);
            Bytes data = Bytes.hex(starts[random.nextInt(starts.length)]).concat(Bytes.of(tail));
            if (data.length() > 4 && random.nextBoolean()) {
                data = Wire.with(data, 4, data.length() - 5);
            }
            // Blinking takes minutes, and setting the RF power restarts the reader.
            if (!data.startsWith(Bytes.hex("FF0040")) && !data.startsWith(Bytes.hex("E0000150"))) {
                Bytes reply = host.send(types[random.nextInt(types.length)], 0, "000000", data);
                assertEquals(reply.length() - 10, reply.get(1) | reply.get(2) << 8);
            }
        }
        host.expectSilence();
    }
}
