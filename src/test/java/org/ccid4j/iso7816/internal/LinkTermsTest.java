package org.ccid4j.iso7816.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.ccid4j.Bytes;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.Protocol;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinkTermsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            # ATR,                          IFSC, BWI, CWI, checksum
            3B 80 01 81,                      32, 4, 13, LRC
            3B 80 81 31 FE 45 8B,            254, 4,  5, LRC
            3B 80 81 71 40 75 01 44,          64, 7,  5, CRC
            # Reserved values.
            3B 80 81 31 FF F0 3F,            254, 9,  0, LRC
            3B 80 81 11 00 10,                32, 4, 13, LRC
            # TA2 and the TA after T=15 are no IFSC.
            3B 80 91 81 1F 03 8C,             32, 4, 13, LRC
            3B 80 80 9F 03 31 80 52 7F,      128, 5,  2, LRC
            """)
    void t1Values_comeFromTheFirstGroupForT1(String atr, int ifsc, int bwi, int cwi, Checksum checksum) {
        LinkTerms terms = terms(atr);

        assertEquals(
                List.of(ifsc, bwi, cwi, checksum),
                List.of(terms.ifsc(), terms.blockWaitingInteger(), terms.characterWaitingInteger(), terms.checksum()));
    }

    @ParameterizedTest
    @CsvSource({
        "3B 10 96, 96, 11",
        "3B 10 7F, 11, 11",
        "3B 10 00, 11, 11",
        "3B 90 96 10 80, 96, 96",
        "3B 90 96 10 90, 96, 11"
    })
    void ta1_isInForceAtOnceOnlyInSpecificMode(String atr, String offered, String initial) {
        assertEquals(rate(offered), terms(atr).offeredRate());
        assertEquals(rate(initial), terms(atr).initialRate());
    }

    /** The rates that real readers with a 4 MHz clock list. */
    @ParameterizedTest
    @CsvSource({"11, 10752", "13, 43010", "18, 129032", "96, 250000", "16, 344086", "97, 500000"})
    void rate_isClockTimesDOverF(String code, int bitsPerSecond) {
        assertEquals(bitsPerSecond, (int) rate(code).bitsPerSecond(4000));
    }

    /** libccid arrives at these for the default values. */
    @ParameterizedTest
    @CsvSource({"T0, 4000, 232", "T1, 4000, 201", "T1, 0, 60"})
    void longestExchange_ofADefaultCard(Protocol protocol, long clock, long seconds) {
        assertEquals(
                seconds,
                WaitingTimes.longestExchange(terms("3B 00"), protocol, Rate.DEFAULT, clock)
                        .toSeconds());
    }

    @Test
    void longestExchange_growsWithTheWaitingIntegers() {
        // BWT is 2^9 * 960 * 372 cycles, and WWT 255 * 960 * 372 for each of 260 bytes.
        assertTrue(WaitingTimes.longestExchange(terms("3B 80 81 21 90 B0"), Protocol.T1, Rate.DEFAULT, 4000)
                        .toSeconds()
                >= 45);
        assertTrue(WaitingTimes.longestExchange(terms("3B 80 40 FF"), Protocol.T0, Rate.DEFAULT, 4000)
                        .toSeconds()
                >= 5919);
    }

    @ParameterizedTest
    @CsvSource({"T1, 96, FF119678", "T0, 13, FF1013FC", "T1, 11, FF01FE"})
    void pps_request(Protocol protocol, String code, String request) {
        assertEquals(Bytes.hex(request), new Pps(protocol, rate(code)).request());
    }

    @ParameterizedTest
    @CsvSource({
        "FF119678, 96",
        "FF01FE, 11",
        "FF1111FF, 11",
        "FF119679,",
        "FF109679,",
        "FF11957B,",
        "FF00FF,",
        "FF,",
        "6E00,"
    })
    void pps_isAnEchoADeclinedRateOrAFailure(String response, String code) {
        assertEquals(
                Optional.ofNullable(code).map(LinkTermsTest::rate),
                new Pps(Protocol.T1, rate("96")).agreedRate(Bytes.hex(response)));
    }

    @Property(seed = "9")
    void pps_failsOnAnyDamagedEcho(
            @ForAll @IntRange(max = 3) int index, @ForAll @IntRange(min = 1, max = 255) int damage) {
        byte[] echo = Bytes.hex("FF119678").toArray();
        echo[index] ^= (byte) damage;

        assertEquals(Optional.empty(), new Pps(Protocol.T1, rate("96")).agreedRate(Bytes.of(echo)));
    }

    private static LinkTerms terms(String atr) {
        return new LinkTerms(Atr.lenient(Bytes.hex(atr)));
    }

    private static Rate rate(String code) {
        return new Rate(Integer.parseInt(code, 16));
    }
}
