package org.ccid4j.tag;

import static org.ccid4j.tag.NdefTags.LINK;
import static org.ccid4j.tag.NdefTags.LINK_MESSAGE;
import static org.ccid4j.tag.NdefTags.assertRefused;
import static org.ccid4j.tag.NdefTags.encoded;
import static org.ccid4j.tag.NdefTags.formatted;
import static org.ccid4j.tag.NdefTags.message;
import static org.ccid4j.tag.NdefTags.padded;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.sim.SimulatedCard;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.tag.NdefTag.State;
import org.ccid4j.tag.NdefTag.Status;
import org.ccid4j.testing.Corpus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tags as other programs and factories leave them. */
class NdefLayoutsTest {
    @OnEveryReader
    void lengthsAroundTheLongForm_areReadAndWritten(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag215")) {
            NdefTag ndef = bench.tag().ndef();
            for (Map.Entry<Integer, String> form :
                    Map.of(254, "03FE", 255, "03FF00FF", 256, "03FF0100").entrySet()) {
                Bytes tlv = Bytes.hex(form.getValue() + encoded(form.getKey()) + "FE");
                bench.card.setBlocks(4, padded(tlv.toString(), 4));
                assertEquals(Optional.of(encoded(form.getKey())), ndef.readEncoded());
                ndef.write(LINK_MESSAGE);
                ndef.write(message(form.getKey()));
                assertEquals(tlv, bench.card.memory().slice(16, 16 + tlv.length()));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"D101075482 6465 00E420AC", "D101095482 6465 FEFF00E420AC", "D101095482 6465 FFFEE400AC20"})
    void utf16_isReadInEitherByteOrder(String record) throws Exception {
        try (Bench bench = new Bench("acr122u", "ntag215")) {
            bench.card.setBlocks(4, padded("03" + Bytes.of(Bytes.hex(record).length()) + record + "FE", 4));
            NdefMessage message = bench.tag().ndef().read().orElseThrow();
            assertEquals("ä€", ((TextRecord) message.records().get(0)).text());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0300FE", "0303D00000FE", "FE", "00", "0103A00C34FE"})
    void emptyTag_inEachForm(String tlvs) throws Exception {
        try (Bench bench = new Bench("acr122u", "ntag215")) {
            bench.card.setBlocks(4, padded(tlvs, 4));
            assertTrue(bench.tag().ndef().read().orElseThrow().isEmpty());
        }
    }

    /** The memory control TLV reserves the six bytes from address 0x23 on. */
    @OnEveryReader
    void controlTlvs_areSkipped_andTheirBytesKept(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag213")) {
            String head = "0103A00C34 00 0203230604 FD0199";
            Bytes layout = padded(head + "0310 D1010C AAAAAAAAAAAA 5504 6578616D706C652E636F6D FE", 4);
            bench.card.setBlocks(4, layout);
            NdefTag ndef = bench.tag().ndef();
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
            assertEquals(144 - 14 - 6 - 2, ndef.status().capacity());
            ndef.write(message(8));
            assertEquals(
                    Bytes.hex(head + "0308 D50005 AAAAAAAAAAAA 01080F161D FE"),
                    bench.card.memory().slice(16, 47));
        }
    }

    @OnEveryReader
    void overstatedType2_neverReachesTheConfiguration(String model) throws Exception {
        try (Bench bench = new Bench(model, "ntag213")) {
            bench.card.setBlocks(3, Bytes.hex("E1106D00 0300FE00"));
            Bytes configuration = bench.card.memory().slice(160);
            NdefTag ndef = bench.tag().ndef();
            assertRefused(bench, "holds 142", () -> ndef.write(message(143)));
            ndef.write(message(142));
            assertEquals(configuration, bench.card.memory().slice(160));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "acr1552u:topaz, 1, E1103F00 0300FE00, 200, holds 90",
        "acr1552u:icode-slix, 0, E140FF01, 107, holds 106",
        "acr122u:felica, 0, 100C08004000000000 00 01 000000 0065, 600, no such block"
    })
    void overstatedSize_refusesBeforeTheFirstWrite(String pair, int block, String content, int length, String reason)
            throws Exception {
        try (Bench bench = formatted(pair)) {
            bench.card.setBlocks(block, Bytes.hex(content));
            NdefTag ndef = bench.tag().ndef();
            ndef.write(LINK_MESSAGE);
            assertRefused(bench, reason, () -> ndef.write(message(length)));
        }
    }

    @Test
    void overstatedType4_refusesBeforeTheFirstWrite() throws Exception {
        try (Bench bench = formatted("acr122u:type4")) {
            bench.card.setBlocks(11, Bytes.hex("2000"));
            NdefTag ndef = bench.tag().ndef();
            ndef.write(LINK_MESSAGE);
            assertRefused(bench, "shorter than", () -> ndef.write(message(2047)));
        }
    }

    @ParameterizedTest
    @CsvSource({"03FF0400, 1024 bytes", "0304D1010C55, NTAG215"})
    void damagedMessage_isAnError_andCanBeReplaced(String tlv, String words) throws Exception {
        try (Bench bench = new Bench("acr122u", "ntag215")) {
            bench.card.setBlocks(4, padded(tlv, 4));
            NdefTag ndef = bench.tag().ndef();
            Bench.assertSays(words, assertThrows(MalformedDataException.class, ndef::read));
            ndef.write(LINK_MESSAGE);
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
        }
    }

    @OnEveryReader
    void classicMessage_spansBothDirectoriesAndLargeSectors(String model) throws Exception {
        try (Bench bench = formatted(model + ":classic4k")) {
            Bytes row = padded("0000 03FF0800" + encoded(2048) + "FE", 16);
            int block = 4;
            for (int at = 0; at < row.length(); block++) {
                boolean trailer = block < 128 ? block % 4 == 3 : block % 16 == 15;
                if (!trailer && block / 4 != 16) {
                    bench.card.setBlocks(block, row.slice(at, at + 16));
                    at += 16;
                }
            }
            assertEquals(Optional.of(encoded(2048)), bench.tag().ndef().readEncoded());
        }
    }

    @Test
    void classic_skipsAProprietarySector_andReportsAWrongCrc() throws Exception {
        try (Bench bench = formatted("acr122u:classic1k")) {
            bench.card.setBlocks(7, Bytes.hex("0102030405A6 7F0788 45 1112131415B6"));
            bench.card.setBlocks(8, padded("0310" + LINK + "FE", 16));
            NdefTag ndef = bench.tag().ndef();
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
            assertEquals(14 * 48 - 4, ndef.status().capacity());
            bench.card.setBlocks(1, Bytes.of(0x15).concat(NdefTags.MAD_1.slice(1)));
            Bench.assertSays("CRC", assertThrows(MalformedDataException.class, ndef::read));
        }
    }

    @Test
    void type5_withALongContainer() throws Exception {
        try (Bench bench = new Bench("acr1552u", "iso15693")) {
            bench.card.setBlocks(0, padded("E2400001 000003FF 0310" + LINK + "FE", 4));
            NdefTag ndef = bench.tag().ndef();
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
            assertEquals(512 - 8 - 4, ndef.status().capacity());
        }
    }

    /** No simulated reader has Read and Update Binary for ISO 15693, so the test answers them. */
    @Test
    void type5_overPcscCommands_findsTheSizeByItself() throws Exception {
        try (Bench bench = new Bench(SimulatedReader.of("acr1552u:icode-slix"), true)) {
            byte[] memory = new byte[112];
            bench.rewrite(Bench.XFR_BLOCK, (command, reply) -> {
                int at = 4 * command.get(3);
                if (command.get(1) != 0xB0 && command.get(1) != 0xD6) {
                    return reply;
                }
                if (at >= memory.length) {
                    return Bytes.hex("6A82");
                }
                command.slice(5).copyTo(memory, at);
                return Bytes.copyOfRange(memory, at, command.get(1) == 0xB0 ? at + 4 : at)
                        .concat(Bytes.hex("9000"));
            });
            NdefTag ndef = bench.tag().ndef();
            ndef.format();
            ndef.write(LINK_MESSAGE);
            assertTrue(Bytes.of(memory).startsWith(Bytes.hex("E1400D00 0310" + LINK + "FE")));
            memory[2] = 0x0E;
            assertEquals(new Status(State.WRITABLE, 16, 106), ndef.status());
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
        }
    }

    @Test
    void type3_thatAnotherWriterLeftHalfDone_isEmpty() throws Exception {
        try (Bench bench = new Bench("acr122u", "felica")) {
            bench.card.setBlocks(0, Bytes.hex("100101001F00000000 0F 01 000010 0051" + LINK));
            NdefTag ndef = bench.tag().ndef();
            assertEquals(Optional.of(NdefMessage.EMPTY), ndef.read());
            ndef.write(message(40));
            assertEquals(Optional.of(message(40)), ndef.read());
            bench.card.setBlocks(0, Bytes.hex("100101001F00000000 00 01 000010 0051"));
            Bench.assertSays("checksum", assertThrows(MalformedDataException.class, ndef::read));
        }
    }

    /** Version 1 has another application name and P2; version 3 a length of four bytes. */
    @ParameterizedTest
    @CsvSource({
        "00A4040007D2760000850100, 00, 000F 10 003B 0034 0406 E104 0100 0000, 0010, 254",
        "00A4040007D276000085010100, 0C, 0011 30 FFFF FFFF 0608 E104 00010000 0000, 00000010, 32764"
    })
    void type4_ofOtherVersions_thatGivesFiveBytesAtATime(
            String select, String p2, String container, String length, int capacity) throws Exception {
        Map<Bytes, Bytes> files = Map.of(
                Bytes.hex(select), Bytes.EMPTY,
                Bytes.hex("00A400" + p2 + "02E103"), Bytes.hex(container),
                Bytes.hex("00A400" + p2 + "02E104"), Bytes.hex(length + LINK));
        AtomicReference<Bytes> file = new AtomicReference<>();
        SimulatedReader reader = SimulatedReader.acr122u();
        reader.tap(SimulatedCard.iso14443a(command -> {
            if (command.get(1) == 0xB0) {
                return file.get()
                        .slice(command.get(3), command.get(3) + Math.min(5, command.get(4)))
                        .concat(Bytes.hex("9000"));
            }
            file.set(files.get(command));
            return Bytes.hex(file.get() == null ? "6A82" : "9000");
        }));
        try (Bench bench = new Bench(reader, false)) {
            NdefTag ndef = bench.tag().ndef();
            assertEquals(Optional.of(LINK_MESSAGE), ndef.read());
            assertEquals(new Status(State.WRITABLE, 16, capacity), ndef.status());
        }
    }

    @ParameterizedTest
    @CsvSource({"ntag216.json, 868", "classic-1k.bin, 716", "classic-mini.json, 190", "classic.mct, 716"})
    void sample_takesAMessage(String name, int capacity, @TempDir Path folder) throws Exception {
        Path copy = Files.write(folder.resolve(name), Files.readAllBytes(Corpus.file("samples/" + name)));
        try (Bench bench = new Bench("acr122u", copy.toString())) {
            NdefTag ndef = bench.tag().ndef();
            assertEquals(name.startsWith("ntag"), ndef.read().isPresent());
            ndef.formatIrreversibly();
            ndef.write(LINK_MESSAGE);
            assertEquals(new Status(State.WRITABLE, 16, capacity), ndef.status());
        }
    }
}
