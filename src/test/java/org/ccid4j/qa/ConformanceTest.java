package org.ccid4j.qa;

import static org.ccid4j.qa.BentReader.CLASS;
import static org.ccid4j.qa.BentReader.patch;
import static org.ccid4j.qa.BentReader.withData;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.testing.Corpus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConformanceTest {
    private static final Conformance ALL = Conformance.all().withTimeout(Duration.ofSeconds(1));
    private static final Conformance HASTY = Conformance.all().withTimeout(Duration.ofMillis(200));

    @ParameterizedTest
    @CsvSource({
        "acr122u, descriptor.apdu-level power.on-empty abort.handshake",
        "acr122u:classic1k, descriptor.apdu-level abort.handshake",
        "acr122u:iso14443a, descriptor.apdu-level abort.handshake",
        "acr122u-v1, ''",
        "acr1222l, ''",
        "acr1222l:ntag215, ''",
        "acr1552u, ''",
        "acr1552u:classic1k, ''",
        "acr1552u:iso14443a, ''",
        "tpdu:t0, ''",
        "tpdu:t1-crc, ''",
        "extended-apdu:t1, ''"
    })
    void simulatedModels_passButForTheirKnownQuirks(String spec, String quirks) throws Exception {
        Report report = BentReader.of(spec).judge(ALL);
        assertTrue(report.passed(), report::toString);
        assertEquals(quirks, names(report, Verdict.KNOWN_QUIRK));
        assertTrue(report.count(Verdict.PASS) >= 40, report::toString);
    }

    @Test
    void olderAndLaterAcr122u_showTheirOwnQuirks() throws Exception {
        Report older = new BentReader(SimulatedReader.acr122u("ACR122U206")).judge(ALL);
        assertTrue(older.passed() && names(older, Verdict.KNOWN_QUIRK).contains("frame.sequence"), older::toString);
        Report later = new BentReader(SimulatedReader.acr122u("ACR122U215")).judge(ALL);
        assertTrue(later.passed() && names(later, Verdict.KNOWN_QUIRK).contains("picc-parameter"), later::toString);
    }

    @Test
    void quirk_excusesOnlyItsOwnSymptomOnItsOwnModel() throws Exception {
        Conformance check = ALL.only(List.of("power.on-empty"));
        BentReader otherAtr = BentReader.of("acr122u").replies(0x62, 10, "3B01");
        assertEquals("power.on-empty", names(otherAtr.judge(check), Verdict.FAIL));
        BentReader otherModel = BentReader.of("acr122u").descriptors(8, "3412");
        assertEquals("power.on-empty", names(otherModel.judge(check), Verdict.FAIL));
    }

    @ParameterizedTest
    @CsvSource({
        "wrong-sequence, frame.sequence",
        "wrong-sequence@20, frame.sequence",
        "padded@20, frame.length",
        "split, frame.length",
        "duplicate@20, frame.single-reply"
    })
    void faultInFraming_failsItsOwnRuleAndNoOther(String fault, String check) throws Exception {
        Report report = BentReader.of("tpdu:t0").fault(Fault.parse(fault, 0)).judge(ALL);
        assertEquals(check, names(report, Verdict.FAIL));
    }

    @ParameterizedTest
    @ValueSource(strings = {"padded", "wrong-sequence", "duplicate"})
    void faultInTheVeryLastReply_isFound(String fault) throws Exception {
        BentReader sound = BentReader.of("tpdu");
        sound.judge(ALL);
        BentReader broken = BentReader.of("tpdu").fault(Fault.parse(fault, 0).at(sound.reader.commandCount()));
        assertEquals(1, broken.judge(ALL).count(Verdict.FAIL));
    }

    @Test
    void whatTheSpecificationAllows_failsNothing() throws Exception {
        BentReader reader = BentReader.of("extended-apdu:t1").fault(Fault.timeExtension(20, Duration.ZERO));
        for (int optional : List.of(0x61, 0x6C, 0x6D, 0x72)) {
            reader.replies(optional, (in, out) -> withData(patch(patch(out, 0, "81"), 7, "400000"), Bytes.EMPTY));
        }
        reader.fault(Fault.rewrite((in, out) -> out.get(7) < 0x40 ? patch(out, 8, "D1") : out));
        Report report = reader.judge(ALL);
        assertTrue(report.passed(), report::toString);

        Report empty = BentReader.of("tpdu")
                .replies(0x65, (in, out) -> out.get(7) == 0x02 ? patch(out, 7, "42FE") : out)
                .judge(ALL);
        assertTrue(empty.passed(), empty::toString);
    }

    @Test
    void muteCard_skipsWhatNeedsIt() throws Exception {
        Report report = BentReader.of("tpdu:t0")
                .replies(0x62, (in, out) -> withData(patch(out, 7, "41FE"), Bytes.EMPTY))
                .judge(ALL);
        assertTrue(report.passed(), report::toString);
        assertTrue(names(report, Verdict.SKIPPED).contains("power.on power.warm-reset"));
    }

    @Test
    void cardThatLeavesDuringACheck_isNotTheReadersFault() throws Exception {
        Report report = BentReader.of("tpdu:t0")
                .fault(Fault.cardRemoval().onlyFor(0x65).at(3))
                .judge(Conformance.all().only(List.of("status.active")).withTimeout(Duration.ofSeconds(10)));
        assertEquals(
                "the card came or went during the check",
                report.results().get(0).detail());
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost", "stall", "wedge"})
    void readerThatNeverAnswers_failsAndTheRestIsSkipped(String fault) throws Exception {
        BentReader reader = BentReader.of("tpdu:t0").fault(Fault.parse(fault, 0));
        Report report = reader.judge(Conformance.all().withTimeout(Duration.ofMillis(50)));
        assertEquals("frame.answered", names(report, Verdict.FAIL));
        assertTrue(reader.reader.commandCount() <= 5, report::toString);
    }

    @Test
    void readerThatAsksForTimeForEver_isCutShort() throws Exception {
        Report report = BentReader.of("tpdu:t0")
                .fault(Fault.timeExtension(10_000, Duration.ofMillis(1)).onlyFor(0x62))
                .judge(Conformance.all().withTimeout(Duration.ofMillis(20)));
        assertFalse(report.passed());
        assertTrue(report.count(Verdict.SKIPPED) > 20, report::toString);
    }

    @ParameterizedTest
    @ValueSource(strings = {"lost@10", "stall@10", "wedge@10", "truncated@10"})
    void mishap_failsTheRunAndLeavesTheReaderUsable(String fault) throws Exception {
        BentReader reader = BentReader.of("acr122u:classic1k").fault(Fault.parse(fault, 0));
        Report report = reader.judge(HASTY);
        assertFalse(report.passed());
        assertTrue(names(report, Verdict.PASS).contains("acs.uid"), report::toString);
        try (Readers readers = Readers.of(reader)) {
            assertEquals(
                    reader.reader.card().orElseThrow().uid(),
                    readers.open().slot().connect().uid());
        }
    }

    @Test
    void unplug_endsTheRunWithItsCause() throws Exception {
        Report report =
                BentReader.of("acr1552u:ntag215").fault(Fault.unplug().at(10)).judge(ALL);
        assertInstanceOf(ReaderGoneException.class, report.error().orElseThrow());
        assertFalse(names(report, Verdict.FAIL).contains("frame.answered"), report::toString);
        assertEquals(
                BentReader.of("acr1552u").judge(ALL).results().size(),
                report.results().size());
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u:ntag215", "acr1222l:classic1k", "acr1552u:iso14443a"})
    void run_sendsOnlyCommandsThatSelectOrRead(String spec) throws Exception {
        BentReader reader = BentReader.of(spec);
        Set<String> sent = new TreeSet<>();
        reader.fault(Fault.rewrite((in, out) -> {
            boolean startsCommand = in.get(0) == 0x6B || (in.get(0) == 0x6F && in.get(8) != 0x02 && in.length() > 10);
            sent.add(startsCommand ? in.slice(10).toString() : "");
            return out;
        }));
        reader.judge(ALL);
        String harmless = "|00A40400.*|(00|FF)B0.*|FFCA.*|E0000[01]..00|FF00(48|50)0000|FF004C00000003"
                + "|FF0040000400000000|FF00000002D404";
        assertEquals(
                List.of(),
                sent.stream().filter(command -> !command.matches(harmless)).toList());
        assertTrue(sent.size() > 10);
        assertEquals(List.of(), reader.reader.beeps());
    }

    @Test
    void iccd_getsTheDescriptorChecksAlone() throws Exception {
        BentReader reader = BentReader.of("short-apdu:t1").descriptors(BentReader.INTERFACE + 7, "02");
        Report report = reader.judge(ALL);
        assertTrue(report.passed() && report.count(Verdict.PASS) > 10, report::toString);
        assertEquals(0, reader.reader.commandCount());
    }

    @Property(seed = "6", tries = 10)
    void randomDamage_endsInAReport(@ForAll long seed) throws Exception {
        Random random = new Random(seed);
        BentReader reader = BentReader.of(random.nextBoolean() ? "acr1552u:iso14443a" : "tpdu:t1")
                .descriptors(
                        CLASS + 5 + random.nextInt(49),
                        Bytes.of(random.nextInt(256)).toString())
                .fault(Fault.rewrite((in, out) -> {
                            byte[] bytes = Arrays.copyOf(out.toArray(), out.length() + random.nextInt(5) - 2);
                            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
                            return Bytes.of(bytes);
                        })
                        .withProbability(0.3, seed));
        assertFalse(reader.judge(Conformance.all().withTimeout(Duration.ofMillis(20)))
                .passed());
    }

    /** The figures are those of a separate reading of the same descriptors. */
    @Test
    void realDescriptors_failOnlyWhereTheyBreakARule() throws Exception {
        List<String> rows = Files.readAllLines(Corpus.file("reference/descriptors.tsv"));
        Map<String, Integer> failures = new TreeMap<>();
        Conformance checks = ALL.only(List.of("descriptor")).without(List.of("descriptor.wake-up"));
        for (String row : rows.subList(1, rows.size())) {
            Report report = BentReader.of("tpdu")
                    .descriptors(CLASS, row.split("\t", -1)[9])
                    .judge(checks);
            report.results().stream()
                    .filter(result -> result.verdict() == Verdict.FAIL)
                    .forEach(
                            result -> failures.merge(result.name().substring("descriptor.".length()), 1, Integer::sum));
        }
        assertEquals(
                "{apdu-level=56, busy-slots=6, clock=1, features=1, mechanical=1, message-length=5, negotiation=24, protocols=3, type=5}",
                failures.toString());
    }

    @Test
    void unknownName_isRefused() {
        assertThrows(IllegalArgumentException.class, () -> ALL.only(List.of("fram")));
        assertThrows(IllegalArgumentException.class, () -> BentReader.of("tpdu").judge(ALL.only(List.of("acs"))));
    }

    @Test
    void docs_listEveryCheckWithItsRule() throws Exception {
        String docs = Files.readString(Path.of("docs/conformance.md"));
        for (Check check : ALL.checks()) {
            assertTrue(docs.contains("| `" + check.name() + "` | " + check.rule() + " |"), check::name);
        }
    }

    private static String names(Report report, Verdict verdict) {
        return report.results().stream()
                .filter(result -> result.verdict() == verdict)
                .map(Result::name)
                .collect(Collectors.joining(" "));
    }
}
