package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceCommandsTest {
    @TempDir
    Path folder;

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    @Test
    void verboseAndDecode_showTheSameFramesWithNoKey() {
        Cli run = Cli.run("--sim", "acr122u:classic1k", "-v", "--trace", path("t"), "apdu", "FF82000006A0A1A2A3A4A5");
        assertEquals("9000", run.result());
        String decoded = Cli.run("decode", path("t")).result();
        for (String text : List.of(run.err(), decoded)) {
            assertTrue(text.contains("Load key: FF82000006************"), text);
            assertTrue(text.contains("ATR: 3B8F8001804F0CA000000306030001000000006A"), text);
            assertFalse(text.contains("A0A1"), text);
        }
        String json = Cli.run("decode", "--json", path("t")).result();
        assertEquals(decoded.lines().count(), json.lines().count());
        assertTrue(json.contains("\"direction\":\"out\",\"message\":\"XfrBlock\",\"slot\":0"), json);
    }

    @Test
    void changedCommand_isShownBesideTheRecordedOne() {
        String uid = Cli.run("--sim", "acr1222l:ntag215", "--trace", path("t"), "apdu", "FFCA000000")
                .result();
        assertEquals(uid, Cli.run("--replay", path("t"), "apdu", "FFCA000000").result());
        String error = Cli.run("--replay", path("t"), "apdu", "FFCA010000").failure(1);
        assertTrue(error.matches("(?s).*recorded: .*Get UID: FFCA000000\n  sent: .*Get ATS: FFCA010000"), error);
    }

    @ParameterizedTest
    @ValueSource(strings = {"acr122u:classic1k", "acr1222l:ntag215", "acr1552u:classic4k"})
    void tagDump_replaysToTheSameFile(String model) throws IOException {
        Cli.run("--sim", model, "--trace", path("t"), "tag", "dump", path("a.bin"))
                .result();
        Cli.run("--replay", path("t"), "tag", "dump", path("b.bin")).result();
        assertArrayEquals(Files.readAllBytes(folder.resolve("a.bin")), Files.readAllBytes(folder.resolve("b.bin")));
        String error = Cli.run("--replay", path("t"), "tag", "read", "9").failure(1);
        assertTrue(error.contains("recorded: ") && error.contains("sent: "), error);
    }

    @Test
    void badFiles_areBadInput() throws IOException {
        Files.writeString(folder.resolve("text"), "no capture");
        assertTrue(Cli.run("decode", path("text")).failure(2).contains("at byte 0"));
        assertTrue(Cli.run("--replay", path("text"), "uid").failure(2).contains("at byte 0"));
        assertTrue(Cli.run("decode", folder.toString()).failure(2).contains("is a folder"));
        assertTrue(Cli.run("--sim", "acr122u", "--trace", path("no/t"), "info")
                .failure(2)
                .contains("folder does not exist"));
        assertTrue(Cli.run("--replay", path("text"), "--trace", path("text"), "uid")
                .failure(2)
                .contains("overwrite"));
    }
}
