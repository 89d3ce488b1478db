package org.ccid4j.ccid.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.security.MessageDigest;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.testing.Lab;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** On a real kernel, libccid and then ccid4j send the same APDUs to the same readers. */
class TpduLevelIT {
    private static Lab lab;

    @BeforeAll
    static void run() throws Exception {
        String visits = Stream.of(LabCard.values())
                .map(card -> "visit %d %s %s\n"
                        .formatted(
                                card.ordinal() + 1,
                                card,
                                card.commands().stream().map(Bytes::toString).collect(Collectors.joining(" "))))
                .collect(Collectors.joining());
        lab = Lab.run("tpdu-level", Lab.Card.CERTIFICATES, """
                slots() { pcsc_scan -r | sed -n 's/^[0-9]*: //p' | grep Generic | sort; }
                has_slots() { (($(slots | wc -l) == $1)); }
                send() { printf '%s\\n' "$@" | scriptor -r "$(slots | tail -1)"; }
                visit() {
                  usbip --tcp-port "${sim_port[readers]}" attach -r 127.0.0.1 -b "1-$1"
                  wait_until has_slots "$1"
                  section "$2" send "${@:3}"
                }
                report() { sim_send readers "$1"; wait_for_line readers "$1 faults"; }

                sim_serve readers run_java org.ccid4j.ccid.internal.LabCard
                start_udev
                start_pcscd
                """ + visits + """
                stop_pcscd
                report libccid
                section ccid4j run_java org.ccid4j.ccid.internal.LabCard
                report ccid4j
                """);
    }

    @ParameterizedTest
    @EnumSource(LabCard.class)
    void answers_areThoseThatLibccidGets(LabCard card) {
        List<String> expected = Pattern.compile("^< ([0-9A-F\\s]+):", Pattern.MULTILINE)
                .matcher(lab.section(card.name()).result())
                .results()
                .map(match -> match.group(1).replaceAll("\\s", ""))
                .toList();

        assertEquals(card.commands().size(), expected.size());
        assertTrue(expected.get(expected.size() - 1).endsWith("9000"));
        assertEquals(expected, lines("ccid4j", card.name()));
    }

    /** The PPS, the parameters, and every block with its bBWI. */
    @ParameterizedTest
    @EnumSource(LabCard.class)
    void messages_areThoseThatLibccidSends(LabCard card) {
        List<String> expected = lines("readers", "libccid " + card);

        assertFalse(expected.isEmpty());
        assertEquals(expected, lines("readers", "ccid4j " + card));
    }

    @Test
    void javaCard_hashesWhatWasChainedToIt() throws Exception {
        Bytes digest = Bytes.of(MessageDigest.getInstance("SHA-1").digest(LabCard.DATA.toArray()));

        assertEquals(List.of("9000", digest + "9000", LabCard.DATA + "9000"), lines("ccid4j", "JAVA_CARD"));
    }

    @Test
    void noisyLine_struckBothDrivers() {
        int first = Integer.parseInt(lines("readers", "libccid faults").get(0));
        int second = Integer.parseInt(lines("readers", "ccid4j faults").get(0)) - first;

        assertTrue(first >= 15 && second >= 15, first + " and " + second);
    }

    @Test
    void qemusReader_takesACase4CommandOverT0() {
        assertEquals(List.of("T=0 610D"), lines("ccid4j", "QEMU"));
    }

    private static List<String> lines(String section, String prefix) {
        return lab.section(section).lines().stream()
                .filter(line -> line.startsWith(prefix + " "))
                .map(line -> line.substring(prefix.length() + 1))
                .toList();
    }
}
