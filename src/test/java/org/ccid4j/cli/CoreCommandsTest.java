package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.Fault;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CoreCommandsTest {
    @Test
    void options_workBeforeAndAfterTheCommand() {
        assertEquals("A0D98978", Cli.run("--sim", "acr122u:classic1k", "uid").result());
        assertEquals(
                "{\"uid\":\"A0D98978\"}",
                Cli.run("--json", "uid", "--sim=acr122u:classic1k").result());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ffca000000",
                "FF CA 00 00 00",
                "ff:ca:00:00:00",
                "0xFF, 0xCA, 0x00, 0x00, 0x00",
                "FFh CAh 00h 00h 00h"
            })
    void apdu_readsHexAsPeopleWriteIt(String hex) {
        assertEquals(
                "A0D989789000",
                Cli.run("--sim", "acr122u:classic1k", "apdu", hex).result());
    }

    @Test
    void apdu_printsALineEach_andAnyStatusWordExitsZero() {
        SimulatedReader reader = SimulatedReader.acr1552u();
        reader.tap(SimulatedCard.iso14443a(apdu -> Bytes.hex(
                switch (apdu.get(1)) {
                    case 0xA4 -> "6101";
                    case 0xC0 -> "779000";
                    default -> "6D00";
                })));
        Simulator bus = Simulator.of(reader);
        assertEquals("779000\n6D00", Cli.on(bus, "apdu", "00A40400", "00110000").result());
        assertEquals(
                "6101", Cli.on(bus, "apdu", "--raw", "00", "A4", "04", "00").result());
    }

    @Test
    void escape_needsNoCard() {
        assertEquals(
                "41435231323255323037",
                Cli.run("--sim", "acr122u", "escape", "FF00480000").result());
    }

    @Test
    void atr_ofGivenBytes_needsNoReader() {
        String text = Cli.run("atr", "3B 8F 80 01 80 4F 0C A0 00 00 03 06 03 00 01 00 00 00 00 6A")
                .result();
        assertTrue(text.contains("MIFARE Classic 1K"), text);
        assertTrue(Cli.run("atr", "3B8F80").failure(2).contains("announces"));
    }

    @Test
    void list_showsEverySlot() {
        assertEquals("""
                1-1  072F:2303  ACS ACR1552
                  slot 0  picc
                  slot 1  sam1""", Cli.run("--sim", "acr1552u", "list").result());
        assertTrue(Cli.run("--sim", "acr122u", "info").result().contains("short APDU"));
    }

    @ParameterizedTest
    @CsvSource({
        "2, 'Did you mean uid', uidd",
        "2, 'not a hex digit', apdu zz",
        "2, 'ccid: Invalid HEX: ', apdu zz",
        "2, 'ccid: Unexpected argument: ', uid now",
        "2, '--raw', --sim acr122u:classic1k apdu 00A4",
        "2, 'acr1222l', --sim acr999 uid",
        "2, 'sam3', --sim acr1222l --slot sam4 atr",
        "2, 'seconds', --sim acr122u --timeout -1 uid",
        "2, 'not both', --sim acr122u --usbip localhost uid",
        "2, 'UTF-8', ndef write --text \uFFFD",
        "3, 'ACR122U', --sim acr122u --reader 9-9 uid",
        "4, 'No card', --sim acr122u uid",
        "4, '0.05 s', --sim acr122u --timeout 0.05 uid",
        "4, 'sam2', --sim acr1222l --slot sam2 atr",
        "1, 'no UID', --sim acr1222l --slot sam1 uid"
    })
    void failure_hasItsExitCode_andNamesTheCause(int exitCode, String cause, String arguments) {
        Cli run = Cli.run(arguments.split(" "));
        assertTrue(run.failure(exitCode).contains(cause), run.err());
        assertEquals("", run.out());
    }

    @Test
    void noReader_exitsThree_andSaysWhatToDo() {
        assertTrue(Cli.on(Simulator.of(), "uid").failure(3).contains("--sim"));
        Cli list = Cli.on(Simulator.of(), "list", "--json");
        assertEquals(List.of(3, "[]\n"), List.of(list.exitCode(), list.out()));
    }

    @Test
    void busyAmbiguousAndGone_haveTheirExitCodes() throws Exception {
        SimulatedReader reader = SimulatedReader.of("acr122u:classic1k");
        Simulator bus = Simulator.of(reader);
        try (Readers holder = Readers.of(bus)) {
            holder.open();
            Cli.on(bus, "uid").failure(5);
            Cli.on(bus, "watch").failure(5);
        }
        bus.plug(SimulatedReader.acr122u());
        assertTrue(Cli.on(bus, "uid").failure(2).contains("1-2"));
        reader.inject(Fault.unplug().onlyFor(0x6F).at(1));
        Cli.on(bus, "uid", "--reader", "1-1").failure(7);
    }

    @Test
    void watch_printsOneObjectALine_andCountsArrivals() {
        List<String> lines = Cli.run("--sim", "acr122u:classic1k", "watch", "--count", "1", "--json")
                .result()
                .lines()
                .toList();
        assertEquals(2, lines.size(), lines::toString);
        assertTrue(lines.get(0).contains("\"event\":\"reader-attached\""), lines::toString);
        assertTrue(lines.get(1).matches("\\{.*\"event\":\"card-arrived\".*\"uid\":\"A0D98978\".*}"), lines::toString);
    }

    @Test
    void simServe_obeysItsInput_andOutlivesABadLine() {
        Cli run = Cli.run(
                null,
                "\uFEFFtap ntag215\r\n\r\nwave\r\nLIFT\r\nquit\r\n",
                false,
                "sim",
                "serve",
                "acr122u",
                "--port",
                "0");
        assertTrue(
                run.result().matches("Serving acr122u on 127.0.0.1:\\d+ as bus ID 1-1\nok tap ntag215\nok LIFT"),
                run.out());
        assertTrue(run.err().contains("wave: unknown"), run.err());
    }

    @Test
    void json_escapesWhatCouldSteerATerminal() {
        assertEquals(
                "{\"a\":[\"\\u001B\\\"\\u202E\",null,1]}",
                JsonWriter.write(JsonObject.of("a", List.of("\u001B\"\u202E", Optional.empty(), 1))));
    }

    @Test
    void everyCommand_hasHelp() {
        for (String name : Commands.all().getSubcommands().keySet()) {
            assertTrue(Cli.run(name, "--help").result().startsWith("Usage: ccid " + name));
        }
    }
}
