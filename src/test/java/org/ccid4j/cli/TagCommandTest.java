package org.ccid4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TagCommandTest {
    private static final String DATA = "000102030405060708090A0B0C0D0E0F";
    private static final String TRAILER = "0102030405A6 78778869 1112131415B6";

    @TempDir
    Path folder;

    private Simulator simulator;
    private SimulatedCard card;

    @Test
    void info_describesEveryKind() {
        for (String kind : SimulatedCard.kinds()) {
            use("acr1552u:" + kind);
            assertTrue(tag("info").result().contains(card.uid().toString()), kind);
        }
        use("acr122u:ntag215");
        String json = tag("info", "--json").result();
        assertTrue(json.contains("\"name\":\"NTAG215\"") && json.contains("\"userPages\":\"4-129\""), json);
        use("acr122u:classic-mini");
        card.setBlocks(7, Bytes.hex(TRAILER));
        String access = tag("info", "--access").result();
        assertTrue(access.contains("no key") && access.contains("FF0780  read A  write A"), access);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"acr122u:classic1k", "acr1222l:ntag213", "acr1552u:felica", "acr122u:topaz", "acr1552u:iso15693"
            })
    void write_isReadBack(String spec) {
        use(spec);
        tag("write", "0x08", DATA).result();
        assertTrue(card.memory().toString().contains(DATA));
        assertTrue(tag("read", "8", "4").result().replace("\n", "").startsWith(DATA));
    }

    @Test
    void trailer_needsForce_andConsistentBitsEvenThen() {
        use("acr122u:classic1k");
        Bytes before = card.memory();
        assertTrue(tag("write", "7", TRAILER).failure(2).contains("add --force"));
        assertTrue(tag("write", "6", DATA, TRAILER, "--force").failure(2).contains("alone"));
        assertTrue(tag("write", "7", TRAILER.replace("7877", "7876"), "--force")
                .failure(2)
                .contains("for ever"));
        assertEquals(before, card.memory());
        tag("write", "7", TRAILER, "--force").result();
        assertTrue(tag("read", "4").failure(1).contains("opens sector 1"));
        assertEquals("0".repeat(32), tag("read", "4", "--key", "0102030405A6").result());
    }

    @Test
    void value_printsTheResultOfEachOperation() {
        use("acr1222l:classic1k");
        assertEquals("-4", tag("value", "5", "set", "-4").result());
        assertEquals("6", tag("value", "5", "increment", "10").result());
        assertEquals("5", tag("value", "5", "decrement", "1").result());
        assertEquals(
                "{\"block\":6,\"value\":5}",
                tag("value", "5", "copy", "6", "--json").result());
        assertEquals("5", tag("value", "6").result());
        tag("value", "5", "set").failure(2);
        tag("value", "7", "set", "1").failure(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"mfd", "mct", "json"})
    void dump_thenRestore_copiesATag(String extension) throws Exception {
        use("acr122u:classic1k");
        card.setBlocks(6, Bytes.hex(DATA + TRAILER));
        Bytes original = card.memory();
        Path keys = Files.writeString(folder.resolve("my.keys"), "# mine\r\n0102030405a6\r\n1112131415B6\r\n");
        Path file = folder.resolve("tag." + extension);
        Cli dump = Cli.run(simulator, "", true, "tag", "dump", file.toString(), "--keys", keys.toString());
        assertTrue(dump.result().startsWith("Saved 64 of 64") && dump.err().contains("] 64/64"), dump::toString);
        assertEquals(PosixFilePermissions.fromString("rw-------"), Files.getPosixFilePermissions(file));

        use("acr1552u:classic1k");
        Cli plain = tag("restore", file.toString());
        assertTrue(plain.result().startsWith("Wrote 47 blocks") && plain.err().contains("--force"), plain::toString);
        assertFalse(plain.err().contains("\r"));
        tag("restore", file.toString(), "--force").result();
        assertEquals(original, card.memory());
    }

    @Test
    void partialDump_saysSo_andReplacesNoFileUnasked() throws Exception {
        use("acr122u:classic1k");
        card.setBlocks(7, Bytes.hex(TRAILER));
        Path file = folder.resolve("tag.bin");
        String notes = tag("dump", file.toString()).failure(1);
        assertTrue(
                notes.contains("right to read: blocks 4-7") && notes.contains("zeros in their place in blocks 4-7"),
                notes);
        card.setBlocks(4, Bytes.hex(DATA));
        Cli restore = tag("restore", file.toString(), "--key", "1112131415B6", "--force");
        assertTrue(
                restore.result().endsWith("1-3, 8-63") && restore.err().contains("not read: blocks 4-7"),
                restore::toString);
        assertEquals(Bytes.hex(DATA), card.block(4));
        Files.writeString(file, "precious");
        assertTrue(tag("dump", file.toString()).failure(1).contains("left as it is"));
        assertEquals("precious", Files.readString(file));
    }

    @Test
    void hiddenKeyB_isReportedAsUnproved_andAsZerosWhenRestored() {
        use("acr122u:classic1k");
        card.setBlocks(7, Bytes.hex(TRAILER));
        String file = folder.resolve("tag.bin").toString();
        Cli dump = tag("dump", file, "--key", "0102030405A6");
        assertTrue(
                dump.result().startsWith("Saved 64 of 64")
                        && dump.err().contains("unknown in blocks 7. To prove key B"),
                dump::toString);
        use("acr122u:classic1k");
        assertTrue(tag("restore", file, "--force").err().contains("now 000000000000 in blocks 7."));
    }

    @Test
    void interruptedRestore_listsTheBlocks_andExitsAsItsCause() {
        use("acr122u:ntag213");
        String file = folder.resolve("tag.json").toString();
        tag("dump", file).result();
        card.leaveAfter(12);
        assertTrue(tag("restore", file).failure(4).contains("Blocks written: 4-"));
    }

    @Test
    void badInput_isRefusedWithItsCause() throws Exception {
        use("acr122u:ntag213");
        Path broken = Files.writeString(folder.resolve("broken.keys"), "FFFFFFFFFFFF\nFFFF\n");
        assertTrue(tag("read", "4", "--keys", broken.toString()).failure(2).contains("broken.keys"));
        assertTrue(tag("read", "4", "--key", "00000000", "--key", "11111111")
                .failure(2)
                .contains("one --key"));
        assertTrue(tag("read", "45").failure(2).contains("0 to 44"));
        assertTrue(tag("read", "four").failure(2).contains("no number"));
        assertTrue(tag("write", "4", "0102").failure(2).contains("4 bytes"));
        assertTrue(tag("dump", folder.resolve("tag.mct").toString()).failure(2).contains("only MIFARE Classic"));
        tag("restore", broken.toString()).failure(2);
        assertTrue(tag("value", "4").failure(1).contains("MIFARE Classic"));
    }

    private void use(String spec) {
        simulator = Simulator.of(spec);
        card = simulator.readers().get(0).card().orElseThrow();
    }

    private Cli tag(String... arguments) {
        return Cli.on(
                simulator, Stream.concat(Stream.of("tag"), Stream.of(arguments)).toArray(String[]::new));
    }
}
