package org.ccid4j.iso7816;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.iso7816.internal.LinkTerms;
import org.ccid4j.iso7816.internal.WaitingTimes;
import org.ccid4j.testing.KnownAtrs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AtrTest {
    @Test
    void parse_splitsInterfaceAndHistoricalBytes() throws Exception {
        Atr jcop = Atr.parse(Bytes.hex("3B FA 18 00 00 81 31 FE 45 4A434F50333156323332 98"));

        assertEquals(
                List.of(OptionalInt.of(0x18), OptionalInt.of(0), OptionalInt.of(0), OptionalInt.of(0x81)),
                List.of(jcop.ta(1), jcop.tb(1), jcop.tc(1), jcop.td(1)));
        assertEquals(
                List.of(OptionalInt.empty(), OptionalInt.of(0xFE), OptionalInt.of(0x45), OptionalInt.empty()),
                List.of(jcop.ta(2), jcop.ta(3), jcop.tb(3), jcop.ta(4)));
        assertEquals(Bytes.of("JCOP31V232".getBytes(StandardCharsets.US_ASCII)), jcop.historicalBytes());
        assertFalse(jcop.isInverseConvention());
        assertEquals(Optional.empty(), jcop.cardName());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3B 00                  | [T=0]
            3B 80 01 81            | [T=1]
            3B 80 80 01 01         | [T=0, T=1]
            3B 80 80 1F 03 1C      | [T=0]
            3B 80 0F 8F            | [T=0]
            3B 80 0E 8E            | []
            3B 80 90 01 01 10      | [T=1]
            """)
    void protocols_areThoseOfTdOrTheOneOfTa2(String atr, String protocols) throws Exception {
        assertEquals(protocols, Atr.parse(Bytes.hex(atr)).protocols().toString());
    }

    @Test
    void contactlessAtr_namesItsCard() throws Exception {
        Atr atr = Atr.parse(Bytes.hex("3B8F8001804F0CA000000306030001000000006A"));

        assertTrue(atr.isContactless());
        assertEquals(Optional.of("MIFARE Classic 1K"), atr.cardName());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3B             | its length is 1, not 2 to 33 bytes
            A2 13 10 91    | TS is A2, not 3B or 3F
            3B 80 01       | the check byte TCK is missing
            3B 80 01 80    | TCK is 80, but the bytes give 81
            3B 02 14       | it has 3 bytes, but announces 4
            3B 00 90 00    | it has 4 bytes, but announces 2
            3B F0 11       | it has 3 bytes, but announces 6
            """)
    void faultyAtr_isNamedByParseAndKeptByLenient(String hex, String defect) {
        Bytes bytes = Bytes.hex(hex);

        assertTrue(assertThrows(MalformedDataException.class, () -> Atr.parse(bytes))
                .getMessage()
                .contains(defect));
        assertEquals(Optional.of(defect), Atr.lenient(bytes).defect());
        assertEquals(bytes, Atr.lenient(bytes).bytes());
    }

    @Test
    void everyListedAtr_parsesOrIsToldWhatIsWrong() throws Exception {
        Map<String, Integer> counts = new TreeMap<>();
        for (Bytes bytes : KnownAtrs.all()) {
            String outcome = "sound";
            try {
                assertEquals(
                        bytes.get(1) & 0x0F, Atr.parse(bytes).historicalBytes().length());
            } catch (MalformedDataException e) {
                assertEquals(bytes, e.data());
                outcome = e.getMessage().replaceAll("\\b[0-9A-F]+\\b", "#");
                assertTrue(
                        outcome.matches(".*: (TS is #|TCK is #|the check byte TCK is missing|it has # bytes).*"),
                        outcome);
            }
            counts.merge(outcome, 1, Integer::sum);
        }
        System.out.println("smartcard_list.txt: " + counts);
        assertTrue(counts.get("sound") > KnownAtrs.all().size() * 0.9, counts::toString);
    }

    @Property(seed = "7816", tries = 2000)
    void anyBytes_giveTermsThatAReaderCanBeSetTo(@ForAll @Size(max = 40) byte[] tail) {
        Atr atr = Atr.lenient(Bytes.of(0x3B).concat(Bytes.of(tail)));
        LinkTerms terms = new LinkTerms(atr);

        assertTrue(atr.historicalBytes().length() <= 15 && atr.protocols().size() <= 2);
        assertEquals(atr.isContactless(), atr.cardName().isPresent());
        assertTrue(terms.ifsc() >= 1 && terms.ifsc() <= 254);
        assertTrue(terms.blockWaitingInteger() <= 9 && terms.waitingInteger() >= 1);
        for (Protocol protocol : Protocol.values()) {
            assertTrue(WaitingTimes.longestExchange(terms, protocol, terms.initialRate(), 4000)
                            .toSeconds()
                    >= 3);
        }
    }
}
