package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;

/** PPS, T=0 and T=1 by ISO 7816-3, behind a reader that leaves everything to the host. */
class ContactCardTest {
    private RawHost host;

    @Test
    void t0_answersWith61And6C() throws Exception {
        host = new RawHost("tpdu:t0");
        host.powerOn(0);
        assertEquals("6103", host.transmit("80010000 03 010203"));
        assertEquals("6C03", host.transmit("00C00000 00"));
        assertEquals("01026101", host.transmit("00C00000 02"));
        assertEquals("039000", host.transmit("00C00000 01"));
        assertEquals("1AF7F31BCD2BA9589000", host.transmit("00840000 08"));
        assertEquals("9000", host.transmit("80010000 00"));
        assertEquals("error 01", host.transmit("80010000 01 AA 00"));
    }

    @Test
    void pps_changesTheCardsRateAndTheReaderMustFollow() throws Exception {
        host = new RawHost("tpdu:t0");
        host.powerOn(0);
        assertEquals("FF00FF", host.transmit("FF109679"));
        host.powerOn(0);
        assertEquals("error FE", host.transmit("FF1113FD"));
        host.powerOn(0);
        assertEquals("FF1013FC", host.transmit("FF1013FC"));
        assertEquals("error FE", host.transmit("8001000000"));
        host.send(0x61, 0, "000000", Bytes.hex("1300000A00"));
        assertEquals("9000", host.transmit("8001000000"));
    }

    @Test
    void t1_withoutSetParameters_isMute() throws Exception {
        host = new RawHost("tpdu:t1");
        host.powerOn(0);
        assertEquals("error FE", host.transmit("00C101FE3E"));
    }

    @Test
    void t1_chainsBothWays() throws Exception {
        openT1();
        block("C1 02", "E1 02");
        block("20 800100", "90");
        block("40 0003AABBCC", "20 AABB");
        block("90", "60 CC90");
        block("90", "60 CC90");
        block("80", "00 00");
        assertEquals("00E101FE1E", host.transmit("00C101FE3E"));
        block("00 80010000", "40 9000");
    }

    @Test
    void t1_asksAgainForFaultyBlocksAndResynchronises() throws Exception {
        openT1();
        assertEquals("00810081", host.transmit("00000480010000FF"));
        block("40 80010000", "82");
        block("00" + "00".repeat(65), "82");
        block("C1 FF", "82");
        block("20 8001", "90");
        block("C2", "E2");
        block("40 80010000", "00 9000");
        block("C0", "E0");
        block("00 80010000", "00 9000");
    }

    @Test
    void t1_faults_strikeTheNthBlock() throws Exception {
        openT1();
        host.reader.inject(Fault.blockRejected().at(1));
        host.reader.inject(Fault.blockWaitRequest(3).at(2));
        host.reader.inject(Fault.blockCorrupted().at(4));
        host.reader.inject(Fault.blockRepeated().at(6));
        host.reader.inject(Fault.blockSizeRequest(2).at(7));
        host.cardState();
        block("00 80010000", "81");
        block("00 80010000", "C3 03");
        block("E3 04", "C3 03");
        assertEquals("00000290006D", host.transmit("00E30103E1"));
        block("81", "00 9000");
        block("40 80010000", "00 9000");
        block("92", "C1 02");
        block("E1 02", "40 9000");
        block("00 800100", "82");
    }

    @Test
    void readerThatSendsThePps_checksSetParametersAgainstTheAtr() throws Exception {
        host = new RawHost(
                SimulatedReader.generic(
                        0x04E6,
                        0x5116,
                        Bytes.hex(
                                "3621 0001 00 07 03000000 A00F0000"
                                        + " A00F0000 00 002A0000 90D00300 00 FE000000 00000000 00000000 BA000100 0F010000 0000 0000 00 01")));
        host.reader.insert(0, SimulatedContactCard.of("t1"));
        host.powerOn(0);
        assertEquals("error F6", RawHost.outcome(host.send(0x61, 0, "000000", Bytes.hex("1100000A00"))));
        assertEquals("error 0A", RawHost.outcome(host.send(0x61, 0, "010000", Bytes.hex("96100045004000"))));
        assertEquals("13100045004000", RawHost.outcome(host.send(0x61, 0, "010000", Bytes.hex("13100045004000"))));
        block("00 80010000", "00 9000");
    }

    @Test
    void acr122uFirmware1_sendsTheLoggedFrames() throws Exception {
        host = new RawHost("acr122u-v1");
        host.expect("6B 05000000 00 00 000000 FF00510000", "83 00000000 00 00 410500");
        assertEquals("3B00", host.powerOn(0));
        host.expect("6F 07000000 00 0E 000000 FF00000002D402", "80 02000000 00 0E 000000 6108");
        host.expect("6F 05000000 00 0F 000000 FFC0000008", "80 08000000 00 0F 000000 D503320104079000");
        assertEquals("41435231323255313032", host.transmit("FF00480000"));
    }

    @Property(seed = "5")
    void anyAtrAndAnyBlocks_getAReply(
            @ForAll @Size(min = 1, max = 32) byte[] atr,
            @ForAll @Size(max = 20) List<@Size(min = 1, max = 6) byte[]> blocks)
            throws Exception {
        openT1();
        for (byte[] block : blocks) {
            Bytes answer = Bytes.hex(host.transmit(frame(Bytes.of(block))));
            assertEquals(4 + answer.get(2), answer.length());
        }
        Bytes whole = Bytes.of(0x3B).concat(Bytes.of(atr));
        host.reader.insert(0, SimulatedContactCard.of(whole, apdu -> apdu));
        assertEquals(whole.toString(), host.powerOn(0));
    }

    private void openT1() throws ReaderException {
        host = new RawHost("tpdu:t1");
        host.powerOn(0);
        host.send(0x61, 0, "010000", Bytes.hex("11100045004000"));
    }

    /** Both are the PCB and the information field. */
    private void block(String sent, String expected) throws ReaderException {
        assertEquals(frame(Bytes.hex(expected)), host.transmit(frame(Bytes.hex(sent))), sent);
    }

    private static String frame(Bytes block) {
        Bytes body = Bytes.of(0, block.get(0), block.length() - 1).concat(block.slice(1));
        int lrc = IntStream.range(0, body.length()).map(body::get).reduce(0, (a, b) -> a ^ b);
        return body.concat(Bytes.of(lrc)).toString();
    }
}
