package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NdefCommandTest {
    private final SimulatedReader reader = SimulatedReader.of("acr122u:ntag215");
    private final Simulator simulator = Simulator.of(reader);

    @Test
    void write_keepsTheOrderOfItsOptions(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("note"), "hi");
        ndef(
                        "write",
                        "--text",
                        "a\u001B[2J",
                        "--uri",
                        "tel:1",
                        "--poster",
                        "tel:2",
                        "Call",
                        "--mime",
                        "text/plain",
                        file.toString(),
                        "--text",
                        "b",
                        "--external",
                        "a.b:c",
                        "0102",
                        "--app",
                        "a.b",
                        "--raw",
                        "D101025505 33",
                        "--poster",
                        "tel:4",
                        "Too")
                .result();
        List<String> lines = ndef("read").result().lines().toList();
        List<String> parts =
                List.of("[2J", "tel:1", "Call", "hi", "(en): b", "0102", "android.com:pkg", "tel:3", "Too");
        assertEquals(parts.size(), lines.size(), lines::toString);
        IntStream.range(0, parts.size()).forEach(i -> assertTrue(lines.get(i).contains(parts.get(i)), lines::toString));
        assertFalse(lines.get(0).contains("\u001B"));
    }

    @Test
    void read_tellsMessageEmptyAndUnformattedApart() {
        ndef("write", "--text", "ä", "--language", "de", "--utf16").result();
        assertEquals("D101055482646500E4", ndef("read", "--raw").result());
        String json = ndef("read", "--json").result();
        assertTrue(json.contains("\"state\":\"writable\",\"length\":9,\"capacity\":492"), json);
        assertTrue(json.contains("\"text\":\"\\u00E4\",\"language\":\"de\""), json);
        ndef("erase").result();
        Cli empty = ndef("read");
        assertEquals("", empty.result());
        assertTrue(empty.err().contains("is empty"));
        reader.tap(SimulatedCard.of("classic1k"));
        assertTrue(ndef("read").failure(1).contains("not formatted"));
        assertTrue(ndef("write", "--uri", "tel:1").failure(1).contains("ndef format"));
    }

    @ParameterizedTest
    @CsvSource({
        "write, Give a record",
        "write --text \uFFFD, LC_ALL",
        "write --raw D101, --raw",
        "write --mime text/plain missing.txt, missing.txt",
        "write --app nothing, package name",
        "write --text a --language ?, language tag"
    })
    void badInput_isRefusedBeforeTheReaderIsUsed(String arguments, String reason) {
        String error = ndef(arguments.split(" ")).failure(2);
        assertTrue(error.contains(reason), error);
        assertEquals(0, reader.commandCount());
    }

    @Test
    void format_needsForceForWhatCannotBeUndone_andTakesKeys() {
        SimulatedCard card = SimulatedCard.of("classic1k");
        card.setBlocks(7, Bytes.hex("0102030405A6 FF0780 69 FFFFFFFFFFFF"));
        Bytes before = card.memory();
        reader.tap(card);
        assertTrue(ndef("format", "--force").failure(1).contains("sector 1"));
        assertTrue(ndef("format", "--key", "0102030405A6").failure(2).contains("--force"));
        assertEquals(before, card.memory());
        assertTrue(ndef("format", "--key", "0102030405A6", "--force").result().contains("716 bytes"));
        assertTrue(ndef("write", "--text", "x".repeat(800)).failure(1).contains("holds 716"));
    }

    /** Probing an Ultralight or a blank Classic resets it on an ACR1552U, which must not count as another tap. */
    @ParameterizedTest
    @ValueSource(strings = {"acr122u", "acr1552u"})
    void watch_showsEachTagOnce(String model) throws Exception {
        SimulatedReader watched = SimulatedReader.of(model);
        SimulatedCard link = SimulatedCard.of("ntag215");
        link.setBlocks(4, Bytes.hex("0306D101 02550531 FE000000"));
        SimulatedCard damaged = SimulatedCard.of("ntag216");
        damaged.setBlocks(4, Bytes.hex("0302D101"));
        Iterator<SimulatedCard> cards = List.of(
                        SimulatedCard.of("classic1k"), damaged, SimulatedCard.of("ntag213"), link)
                .iterator();
        watched.tap(SimulatedCard.of("ultralight"));
        List<String> lines = new CopyOnWriteArrayList<>();
        PrintStream out = new PrintStream(OutputStream.nullOutputStream()) {
            @Override
            public void println(String line) {
                lines.add(line.startsWith("  ") ? line.strip() : line.split("  ")[0]);
                if (line.startsWith("  ") && cards.hasNext()) {
                    watched.tap(cards.next());
                }
            }
        };
        Terminal terminal = new Terminal(InputStream.nullInputStream(), out, out, () -> false);
        assertEquals(
                0,
                Main.run(
                        List.of("watch", "--ndef", "--count", "5", "--timeout", "20"),
                        terminal,
                        Simulator.of(watched)));
        String next = "\ncard removed\ncard arrived\n";
        String expected = String.join(
                next, "NDEF: not formatted", "NDEF: not formatted", "NDEF: not read: .*", "NDEF: empty", "URI: tel:1");
        assertTrue(String.join("\n", lines).matches("reader attached\ncard arrived\n" + expected), lines::toString);
    }

    private Cli ndef(String... arguments) {
        return Cli.on(
                simulator,
                Stream.concat(Stream.of("ndef"), Stream.of(arguments)).toArray(String[]::new));
    }
}
