package org.ccid4j.qa;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.regex.Pattern;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts and conformance on a real kernel, against a reader that we did not write. */
class QaIT {
    private static Lab lab;

    @BeforeAll
    static void boot() throws Exception {
        lab = Lab.run("qa", Lab.Card.CERTIFICATES, """
                zcat /usr/share/man/man1/scriptor.1p.gz | sed -n '/^Example/,/^\\.SH/s/^ //p' >/out/example.script
                { cat /out/example.script; echo '00 A4 04 00 07 A0 00 00 00 79 01 00'; echo 00C000000D; } >/out/longer.script
                section conform ccid conform --junit /out/conform.xml
                section example ccid run /out/example.script
                section longer ccid run /out/longer.script
                start_pcscd
                section scriptor-example scriptor /out/example.script
                section scriptor-longer scriptor /out/longer.script
                stop_pcscd
                """);
    }

    /** The example is the one in scriptor's manual page. The card refuses its SIM commands, so two more are added. */
    @ParameterizedTest
    @CsvSource({"example, 7", "longer, 9"})
    void script_getsTheSameResponsesAsUnderScriptor(String name, int count) {
        List<String> theirs = Pattern.compile("^< (?:OK: )?((?:[0-9A-F]{2} \n?)+)", Pattern.MULTILINE)
                .matcher(lab.section("scriptor-" + name).result() + " ")
                .results()
                .map(match -> match.group(1).replaceAll("\\s", ""))
                .toList();
        List<String> ours = lab.section(name)
                .result()
                .lines()
                .filter(line -> line.startsWith("< "))
                .map(line -> line.substring(2))
                .toList();
        assertEquals(count, theirs.size(), theirs::toString);
        assertEquals(theirs, ours);
    }

    /** Which of the rules on errors QEMU keeps depends on its release. No release has an abort. */
    @Test
    void conform_findsQemusFaults_andPassesWhatItDoesRight() {
        Lab.Section conform = lab.section("conform");
        assertEquals(1, conform.exitCode(), conform::toString);
        assertEquals("", conform.err());
        assertTrue(conform.out().contains("FAIL   abort.handshake"), conform::out);
        for (String check : List.of("power.on", "atr.valid", "transfer.response", "frame.sequence", "frame.type")) {
            assertTrue(conform.out().contains("pass   " + check + ":"), check);
        }
    }
}
