package org.ccid4j.qa;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NoCardException;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.HostCommand;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
    private final List<String> transcript = new ArrayList<>();
    private SimulatedReader reader = SimulatedReader.of("short-apdu:t1");
    private Consumer<String> onLine = line -> {};

    @Test
    void scriptorSyntax_sendsWhatScriptorSends() throws Exception {
        Report report = run("""
                # a comment
                Warm RESET, please

                00a4030000
                00 A4 04 00 \\
                # in the middle
                02 3F 00\s\s
                00B0\\
                000002
                Exit now
                this is never read
                """);
        assertEquals(List.of("00A4030000", "00A40400023F00", "00B0000002"), apdus());
        assertEquals(
                2,
                reader.commands().stream()
                        .filter(command -> command.type() == 0x62)
                        .count());
        assertEquals("4 passed, 0 failed, 0 skipped", report.summary());
    }

    @Test
    void exitInAComment_isIgnoredWithAWarning() throws Exception {
        Script script = Script.parse("s", "# exit code 0\n  # reset\n00 B0 00 00 01 # then exit\n");
        assertEquals(3, script.warnings().size());
        assertTrue(script.warnings().get(0).startsWith("s, line 1: scriptor would stop"));
        run(script);
        assertEquals(List.of("00B0000001"), apdus());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void fileAsWindowsSavesIt_runs(String charset, @TempDir Path folder) throws Exception {
        String text = "\uFEFF# Größe\r\n\t0x00, 0xB0\t00  00 02 => 00 01 90 00 # read\r\n";
        assertTrue(run(Script.read(Files.write(folder.resolve("s"), text.getBytes(charset))))
                .passed());
        assertEquals(List.of("00B0000002"), apdus());
    }

    @Test
    void bareHex_leavesStatusWordsAlone_andApduFollowsThem() throws Exception {
        reader = SimulatedReader.of("tpdu:t0");
        assertTrue(run("00 A4 04 00 02 3F 00 => 6102\napdu 00 A4 04 00 02 3F 00 00 => 3F00 9000")
                .passed());
    }

    @ParameterizedTest
    @CsvSource({
        "0001029000, true", "*9000, true", "* 90 00, true", "00 ?? 0? 9000, true", "*, true", "00*01*00, true",
        "6A82 | *9000, true", "0001029000*, true", "9000, false", "00 01 02, false", "?? 9000, false", "*29*, false",
        "empty, false", "* 6A82 | 63??, false", "0001029000??, false"
    })
    void pattern_mustCoverTheWholeResponse(String pattern, boolean fits) throws Exception {
        assertEquals(fits, run("00B0000003 => " + pattern).passed());
    }

    @Test
    void failedExpectation_stopsTheScript() throws Exception {
        Report report = run("00B0000001 => 6A82\n00D6000001FF");
        assertEquals(List.of("00B0000001"), apdus());
        assertEquals("0 passed, 1 failed, 1 skipped", report.summary());
        assertEquals(List.of("> 00B0000001", "< 009000", "FAIL s, line 1: expected 6A82, but got 009000"), transcript);
        assertEquals(Optional.empty(), report.error());
    }

    @Test
    void repeat_keepsOneResultALine_withItsFirstFailure() throws Exception {
        reader.inject(Fault.rewrite((in, out) -> BentReader.patch(out, 10, "EE"))
                .onlyFor(0x6F)
                .at(5));
        Report report = run("on-failure continue\nrepeat 3\n  repeat 4\n    00B0000001 => 009000\n  end\nend");
        Result result = report.results().get(0);
        assertEquals(1, report.results().size());
        assertEquals(12, result.runs());
        assertEquals("in run 5, expected 009000, but got EE9000", result.detail());
    }

    @Test
    void timeLimit_failsALateResponse() throws Exception {
        reader.inject(Fault.delay(Duration.ofMillis(20)).onlyFor(0x6F));
        Report report = run("00B0000001 => *9000 within 10 min\n00B0000001 within 1.5ms");
        assertEquals(Verdict.PASS, report.results().get(0).verdict());
        assertTrue(report.results().get(1).detail().endsWith("over the limit of 0.0015 s"), report::toString);
    }

    @Test
    void extensions_reachSlotsEscapesAndFrames() throws Exception {
        reader = SimulatedReader.of("acr1222l:classic1k");
        Report report = run("""
                version 1
                escape E0 00 00 18 00 => E1 00 00 00 ?? 41 43 52 31 32 32 32 4C *
                wait card 1s => 3B8F8001804F0CA000000306030001000000006A
                ccid 65 => 81 00 00 00
                raw 65 00000000 09 77 000000 => 81 00000000 09 77 42 05 00
                wait 1ms
                raw 65 00000000 00 78 000000 => 81 00000000 00 78 00 00 00
                FF CA 00 00 00 => ???????? 9000
                ccid 63 000000 => 81 01 00 00
                FF CA 00 00 00 => * 9000
                slot sam1
                protocol T=0 => 3B BE *
                reset => 3B BE *
                """);
        assertTrue(report.passed(), report::toString);
        List<Integer> sequences =
                reader.commands().stream().map(HostCommand::sequence).toList();
        assertEquals(0x78, sequences.get(sequences.indexOf(0x77) + 1));
    }

    @Test
    void swappedCard_neverGetsTheLinesOfTheFirst() throws Exception {
        reader = SimulatedReader.of("acr1552u:iso14443a");
        onLine = line -> {
            if (line.startsWith("<")) {
                reader.tap(SimulatedCard.of("iso14443a"));
            }
        };
        Report report = run("00B0000001\n00D6000001FF => 9000");
        assertInstanceOf(CardRemovedException.class, report.error().orElseThrow());
    }

    @Test
    void waiting_followsTheTaps() throws Exception {
        reader = SimulatedReader.acr122u();
        onLine = line -> {
            if (line.equals("> wait card")) {
                reader.tap(SimulatedCard.of("ntag215"));
            } else if (line.equals("> wait removal")) {
                reader.lift();
            }
        };
        assertTrue(run("repeat 2\nwait card\nFFCA000000 => *9000\nwait removal\nend")
                .passed());
        assertEquals(2, apdus().stream().filter("FFCA000000"::equals).count());
    }

    @Test
    void waitingInVain_fails() throws Exception {
        assertEquals(
                "the card is still there after 0.001 s",
                run("wait removal 1ms").results().get(0).detail());
        reader = SimulatedReader.acr122u();
        assertInstanceOf(NoCardException.class, run("wait card 1ms").error().orElseThrow());
    }

    @Test
    void unknownSlot_isFoundBeforeTheFirstByte() {
        Exception e = assertThrows(MalformedDataException.class, () -> run("00B0000001\nslot sam9"));
        assertTrue(e.getMessage().startsWith("s, line 2: "), e::getMessage);
        assertEquals(List.of(), apdus());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
                    00 A4 0                ~ line 1, column 7: hex takes two digits
                    00 A4 ZZ               ~ line 1, column 7: this is not hex
                    00 \\/  A4 G0          ~ line 2, column 6: this is not hex
                    00B0/selct 3F00        ~ line 2, column 1: expected hex, or one of reset
                    00B0/00 A4 \\          ~ line 2: this command is continued
                    repeat 2/00B0          ~ line 1: this repeat has no end
                    repeat 2/end           ~ line 1: this repeat has no commands
                    repeat 0/00/end        ~ line 1, column 8: expected a number from 1
                    end                    ~ line 1: this end has no repeat
                    00B0 =>                ~ line 1, column 8: expected a response
                    00B0 => 90 0?0         ~ line 1, column 12: a byte takes two
                    00B0 within 5          ~ line 1, column 13: expected a time with its unit
                    00B0 within 2000min    ~ line 1, column 13: a time is at most 24 hours
                    wait 5s => 9000        ~ line 1, column 9: expected the end of the line
                    wait tag               ~ line 1, column 6: expected card, removal
                    reset => 3B zz         ~ line 1, column 13: this is not hex
                    apdu 00A40400 05 3F    ~ line 1: these bytes are no APDU
                    ccid 99                ~ line 1: CCID has no command of type 99
                    escape                 ~ line 1, column 7: expected 1 to 65554 bytes
                    protocol T=2           ~ line 1, column 10: expected T=0 or T=1
                    version 2/loop forever ~ line 1: the script needs version 2
                    """)
    void mistake_isNamedWithItsPlace(String script, String message) {
        Exception e = assertThrows(MalformedDataException.class, () -> Script.parse("s", script.replace('/', '\n')));
        assertTrue(e.getMessage().startsWith("s, " + message), e::getMessage);
    }

    @Test
    void scriptWithNoCommands_isRefused() {
        assertThrows(MalformedDataException.class, () -> Script.parse("s", "# nothing\n"));
    }

    @Test
    void hugeScripts_areRefusedAtTheirLimits() {
        for (String text : List.of("repeat 2\n".repeat(17), "00".repeat(65_555), "00 => " + "* ".repeat(300_000))) {
            Exception e = assertThrows(MalformedDataException.class, () -> Script.parse("s", text));
            assertTrue(e.getMessage().matches("s, line (1|17)\\b.{10,120}"), e::getMessage);
        }
    }

    @Test
    void everyTruncation_parsesOrNamesALine() {
        String whole =
                "version 1\nslot picc\nrepeat 10\n wait card 2s => 3B*\n apdu 00A40400 \\\n 02 3F00 => ?? *9000 | 6A82"
                        + " within 50 ms\n ccid 65\n raw 6500\n protocol T=1\n wait removal\nend\non-failure stop\n";
        for (int length = "version 1\nslot picc\nr".length(); length <= whole.length(); length++) {
            parsesOrNamesALine(whole.substring(0, length).getBytes(UTF_8));
        }
    }

    @Property(seed = "6")
    void randomBytes_parseOrNameALine(@ForAll @Size(min = 20, max = 300) byte[] bytes) {
        parsesOrNamesALine(bytes);
    }

    @Property(seed = "6", tries = 1000)
    void randomWords_parseOrNameALine(@ForAll("words") List<String> words) {
        parsesOrNamesALine(String.join(" ", words).getBytes(UTF_8));
    }

    @Provide
    Arbitrary<List<String>> words() {
        String words =
                "\n/\n/\n/00/A4/0/??/*/|/=>/=/\\/#/,/within/5ms/1/./s/repeat/end/reset/wait/card/removal/slot/apdu/ccid"
                        + "/raw/escape/protocol/T=1/version/on-failure/stop/empty/İ/\u200B";
        return Arbitraries.of(words.split("/")).list().ofMaxSize(8);
    }

    @Property(seed = "6")
    void pattern_agreesWithARegularExpression(
            @ForAll("patterns") List<String> pairs, @ForAll @Size(max = 6) List<Boolean> bits) {
        Bytes bytes = Bytes.of(bits.stream().mapToInt(bit -> bit ? 0x01 : 0x10).toArray());
        String digits = String.join("", pairs);
        String regex = digits.replace('?', '.').replace("**", "(..)*");
        assertEquals(bytes.toString().matches(regex), new BytePattern(digits).matches(bytes));
    }

    @Provide
    Arbitrary<List<String>> patterns() {
        return Arbitraries.of("01", "10", "??", "0?", "**").list().ofMaxSize(5);
    }

    private static void parsesOrNamesALine(byte[] bytes) {
        try {
            Script.read("s", new ByteArrayInputStream(bytes));
        } catch (IOException e) {
            assertInstanceOf(MalformedDataException.class, e);
            assertTrue(e.getMessage().matches(".*s(, line [0-9]+.*|: the script has no commands)"), e::getMessage);
        }
    }

    private Report run(String script) throws Exception {
        return run(Script.parse("s", script));
    }

    private Report run(Script script) throws Exception {
        Simulator simulator = Simulator.of(reader);
        try (Readers readers = Readers.of(simulator)) {
            return script.run(readers.open().slot(), onLine.andThen(transcript::add));
        } finally {
            simulator.unplug(reader);
        }
    }

    private List<String> apdus() {
        return reader.commands().stream()
                .filter(command -> command.type() == 0x6F)
                .map(command -> command.data().toString())
                .toList();
    }
}
