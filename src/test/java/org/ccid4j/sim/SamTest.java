package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The two SAMs, by the ACR1222L manual's appendix G and the ACR1552U manual's section 5.2.1. */
class SamTest {
    private static final String EIGHT = "08 0102030405060708";

    @Test
    void acos3_runsTheManualsFlow() throws Exception {
        RawHost host = new RawHost("acr1222l");
        assertEquals("3BBE1800004101380000010012345678019000", host.powerOn(1));
        run(host, 1, """
                8084000008 5F9F97C69361B5AD9000
                80A4000002FF02 9000
                80D200000400000100 6982
                802007000841434F5354455354 9000
                80D200000400000100 9000
                80A4000002FF04 9000
                80D2000006FF0100005555 9000
                80A40000025556 6A82
                80A40000025555 9100
                80D20000080102030405060708 9000
                80B2000008 01020304050607089000
                80B2010008 6A83
                """);
    }

    @Test
    void acos3_afterEightWrongCodes_isLocked() throws Exception {
        RawHost host = new RawHost("acr1222l");
        host.powerOn(1);
        for (int left = 7; left >= 0; left--) {
            assertEquals("63C" + left, host.transmit(1, "80200700" + EIGHT));
        }
        assertEquals("6983", host.transmit(1, "802007000841434F5354455354"));
    }

    @Test
    void acos6_insistsOnOrderAndForgetsAtReset() throws Exception {
        RawHost host = new RawHost(Simulator.of("acr1552u"), 1);
        host.powerOn(0);
        run(host, 0, """
                80740001* 6A83
                80CA0001* 6985
                807A0000* 6A83
                80720381* 9000
                80780000* 6A83
                80720482* 9000
                80780000* 6110
                807A0000* 9000
                80740001* 6108
                00C0000009 6C08
                00C0000008 FEFDFCFBFAF9F8F79000
                00C0000008 6985
                80CA0001* 611C
                807E00E20D00000000000000000000000000 6A83
                80720201* 9000
                807E02E60D00000000000000000000000000 610B
                """.replace("*", RawHost.hex(EIGHT)));
        host.powerOn(0);
        assertEquals("6A83", host.transmit("80740001" + EIGHT));
    }

    @ParameterizedTest
    @CsvSource({
        "80880201, 8, 6118", "80880301, 8, 6A86", "80880001, 7, 6700", "80720701, 8, 6A86", "80720501, 8, 6700",
        "80748101, 8, 6700", "80740803, 8, 6A86", "80760601, 8, 6A86", "8076A501, 8, 6700", "80780300, 8, 6700",
        "80780006, 8, 6A86", "807A0202, 22, 6700", "807C0000, 28, 6700", "807C0600, 29, 6A83", "807E00E4, 13, 6A86",
        "80700400, 20, 6A86", "80CA0401, 8, 6A86", "80CA8001, 8, 6700", "80990000, 1, 6D00"
    })
    void acos6_checksParametersAndLengths(String header, int length, String status) throws Exception {
        RawHost host = new RawHost(Simulator.of("acr1552u"), 1);
        host.powerOn(0);
        assertEquals(status, host.transmit(header + Bytes.of(length) + "00".repeat(length)));
    }

    private static void run(RawHost host, int slot, String dialogue) throws ReaderException {
        for (String line : dialogue.lines().toList()) {
            String[] pair = line.split(" ");
            assertEquals(pair[1], host.transmit(slot, pair[0]), pair[0]);
        }
    }
}
