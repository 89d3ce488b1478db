package org.ccid4j.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.dump.ClassicImage;
import org.ccid4j.dump.DumpFiles;
import org.ccid4j.dump.TagImage;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.testing.Corpus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DumpAsCardTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"card.mfd", "card.mct", "card.json"})
    void write_isThereInTheNextRun(String name) throws IOException {
        Path file = folder.resolve(name);
        DumpFiles.write(
                file,
                ClassicImage.unknown(64)
                        .with(0, 0, SimulatedCard.of("classic1k").memory()));
        String open = "FF82000006 FF*6 > 9000 \n FF8800046000 > 9000";
        new TagHost("acr122u:" + file).play(open).play("FFD6000510 5A*16 > 9000");
        new TagHost("acr1552u:" + file).play(open).play("FFB0000510 > 5A*16 9000 \n FFCA000000 > A0D98978 9000");
    }

    @Test
    void unknownBlocksAndKeys_areRefusedAndStayUnknown() throws IOException {
        Path file = folder.resolve("gaps.mct");
        Bytes zeros = Bytes.of(new byte[16]);
        DumpFiles.write(
                file,
                ClassicImage.unknown(64)
                        .with(4, 0, zeros)
                        .withKeyA(1, zeros.slice(0, 6))
                        .with(63, 0, zeros));
        new TagHost("acr122u:" + file).play("""
                FF82000006 00*6 > 9000
                FF8800046000 > 9000
                FFB0000410 > 00*16 9000
                FFD6000610 66*16 > 9000
                FFB0000510 > 6300
                reset
                FF8800086000 > 6300""");
        TagImage kept = DumpFiles.read(file);
        assertEquals(List.of("--".repeat(16), "66".repeat(16)), List.of(kept.hex(5), kept.hex(6)));
    }

    @Test
    void write_thatTheFileCannotKeep_failsAndChangesNothing() throws IOException {
        Path file = folder.resolve("tag.bin");
        DumpFiles.write(
                file,
                UltralightImage.unknown(135)
                        .with(0, 0, SimulatedCard.of("ntag215").memory()));
        TagHost host = new TagHost("acr122u:" + file).play("chip D442 60 > D54300 0004040201001103 9000");
        Files.delete(file);
        host.play("FFD6000404 11*4 > 6300 \n reset \n FFB0000404 > 0300FE00 9000");
        assertFalse(Files.exists(file));
    }

    @ParameterizedTest
    @ValueSource(strings = {"classic-1k.bin", "classic-mini.json", "classic.mct", "ntag216.json"})
    void load_otherProgramsDumps_hasTheirUidAndKeepsAWrite(String name) throws IOException {
        Path file = Files.write(folder.resolve(name), Files.readAllBytes(Corpus.file("samples/" + name)));
        TagImage before = DumpFiles.read(file);
        TagHost host = new TagHost("acr1222l:" + file)
                .play("FFCA000000 >" + before.uid().orElseThrow() + "9000");
        host.preset(5, "C0FFEE00");
        assertEquals(before.with(5, 0, Bytes.hex("C0FFEE00")), DumpFiles.read(file));
    }
}
