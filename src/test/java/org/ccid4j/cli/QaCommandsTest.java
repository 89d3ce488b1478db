package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QaCommandsTest {
    private final SimulatedReader reader = SimulatedReader.of("short-apdu:t1");
    private final Simulator simulator = Simulator.of(reader);

    @TempDir
    Path folder;

    @Test
    void run_printsEachExchange() throws Exception {
        Cli cli = Cli.on(simulator, "run", script("00 B0 00 00 02 => 0001 9000"));
        assertEquals("> 00B0000002\n< 00019000", cli.result());
        assertEquals("1 passed, 0 failed, 0 skipped", cli.err().strip());
    }

    @Test
    void run_exitsOneOnAFailure_andWritesBothReports() throws Exception {
        Path xml = folder.resolve("report.xml");
        Cli cli = Cli.on(simulator, "run", script("00B0000001 => 9000"), "--json", "--junit", xml.toString());
        assertEquals(1, cli.exitCode());
        assertEquals(List.of("fail"), values(cli.out(), "verdict"));
        assertEquals(List.of("00B0000001", "009000"), values(cli.out(), "bytes"));
        assertTrue(Files.readString(xml).contains("<failure message=\"expected 9000, but got 009000\">"));
    }

    @Test
    void run_touchesNoReaderIfTheScriptOrTheReportIsAmiss() throws Exception {
        String bad = script("00B0000001\n00 A");
        assertTrue(Cli.on(simulator, "run", bad).failure(2).contains(bad + ", line 2, column 4"));
        String good = script("00B0000001");
        assertTrue(Cli.on(simulator, "run", good, "--junit", good).failure(2).contains("overwrite"));
        Cli.on(
                        simulator,
                        "run",
                        good,
                        "--junit",
                        folder.resolve("no/report.xml").toString())
                .failure(2);
        Cli.on(simulator, "run", folder.resolve("missing").toString()).failure(2);
        assertEquals(0, reader.commandCount());
    }

    @Test
    void run_withNoCard_exitsFour() {
        reader.remove(0);
        Cli.run(simulator, "00B0000001", false, "run").failure(4);
    }

    @Test
    void prompt_runsEachLineAtOnce_andSurvivesMistakes() {
        Cli cli = Cli.run(simulator, "zz\nslot 9\nrepeat 2\n00B0000001\nend\nexit\n00B0000002\n", true, "run");
        assertTrue(cli.result().contains("ccid> input, line 1, column 1: expected hex"), cli::toString);
        assertTrue(cli.result().endsWith("ccid> ...   ...   " + "> 00B0000001\n< 009000\n".repeat(2) + "ccid>"));
    }

    @Test
    void conform_exitsZeroOrOne() {
        assertTrue(Cli.on(simulator, "conform").result().matches("(?s).*\n[0-9]+ passed, 0 failed, .*"));
        reader.inject(Fault.wrongSequence());
        Cli cli = Cli.on(simulator, "conform", "--only", "frame,error", "--skip", "frame.type", "--junit", "-");
        assertEquals(1, cli.exitCode());
        assertTrue(cli.out().startsWith("<?xml") && cli.out().contains("failures=\"1\""), cli::toString);
        assertFalse(cli.out().contains("frame.type"));
    }

    @Test
    void conform_takesOneSlot() throws Exception {
        String json = Cli.run("--sim", "acr1552u", "--slot", "sam1", "--json", "conform")
                .result();
        assertEquals(Set.of("interface 1", "slot sam1"), Set.copyOf(values(json, "group")));
        assertTrue(Cli.run("--sim", "acr1552u", "--slot", "7", "conform")
                .failure(2)
                .contains("[picc, sam1]"));
    }

    @Test
    void conform_listsItsChecksWithNoReader() throws Exception {
        assertTrue(
                values(Cli.run("conform", "--list", "--json").result(), "rule").size() >= 40);
    }

    @Test
    void hostileText_staysInsideItsJsonString() throws Exception {
        Path file = Files.writeString(folder.resolve("a\"},{\\\u001B[2J\n.txt"), "00B0000001");
        String json = Cli.on(simulator, "--json", "run", file.toString()).result();
        assertEquals(List.of(folder + "/a\"},{\\\\x1B[2J\\x0A.txt"), values(json, "group"));
    }

    @Test
    void bench_reportsPercentilesAndErrors() throws Exception {
        String json = Cli.on(simulator, "bench", "--apdu", "00B0000001", "--count", "50", "--json")
                .result();
        assertEquals(List.of("50"), values(json, "count"));
        assertTrue(Double.parseDouble(values(json, "p99.9").get(0)) > 0);
        reader.inject(Fault.hardwareError().at(9));
        Cli cli = Cli.on(simulator, "bench", "--count", "20");
        assertEquals(1, cli.exitCode());
        assertTrue(cli.out().matches("(?s).*error FB: +1\n.*p50: +[0-9.]+ ms.*"), cli::toString);
        Cli.on(simulator, "bench", "--count", "0").failure(2);
    }

    private String script(String text) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "script", ".txt"), text)
                .toString();
    }

    /** The values of all members of one name, at any depth. */
    private static List<String> values(String json, String name) throws IOException {
        List<String> values = new ArrayList<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isScalarValue() && name.equals(parser.currentName())) {
                    values.add(parser.getText());
                }
            }
        }
        return values;
    }
}
