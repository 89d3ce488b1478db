package org.ccid4j.dump;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.ccid4j.Bytes.hex;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.testing.Corpus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DumpFilesTest {
    private static final String ZEROS = "00".repeat(16);
    private static final String TRAILER = "A0A1A2A3A4A5FF078069B0B1B2B3B4B5";
    private static final String PAGES = "041122BF" + "33445566" + "44480000" + "E1100600" + "00".repeat(48);
    private static final String VERSION = "0004040201001103";
    private static final String SIGNATURE = "5A".repeat(32);
    private static final String FLIPPER = "Filetype: Flipper NFC device\n";

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private TagImage readBinary(String content) throws IOException {
        return DumpFiles.read(
                Files.write(folder.resolve("tag.bin"), hex(content).toArray()));
    }

    @ParameterizedTest
    @CsvSource({
        "classic-1k.bin, 64, 01A062BD, 3, FFFFFFFFFFFFFF078069FFFFFFFFFFFF",
        "classic-mini.json, 20, 1D357AE9, 0, 1D357AE9BB890400C846002000000017",
        "classic.mct, 64, 00000000, 63, FFFFFFFFFFFFFF0780BCFFFFFFFFFFFF",
        "ntag216.json, 231, 045869D29C3980, 227, 040000FF"
    })
    void read_otherProgramsFiles_loads(String name, int blocks, String uid, int block, String data) throws IOException {
        TagImage image = DumpFiles.read(Corpus.file("samples/" + name));

        assertEquals(blocks, image.blockCount());
        assertEquals(Optional.of(hex(uid)), image.uid());
        assertEquals(data, image.hex(block));
        assertEquals(List.of(), image.incompleteBlocks());
    }

    @Test
    void write_proxmarksOwnNtag_givesItsText() throws IOException {
        Path original = Corpus.file("samples/ntag216.json");
        Path copy = folder.resolve("copy.json");
        DumpFiles.write(copy, DumpFiles.read(original));

        String withoutPadding = Files.readString(original).replaceAll(" +\"TBO_.*\n", "");
        assertEquals(withoutPadding.replace("proxmark3", "ccid4j") + "\n", Files.readString(copy));
    }

    @Test
    void read_ultralightBinary_findsEachHeader() throws IOException {
        String counters = "010200BD" + "000000BD" + "030000BD";
        TagImage bare = readBinary(PAGES);
        UltralightImage current = (UltralightImage) readBinary(VERSION + "0000000F" + SIGNATURE + counters + PAGES);
        UltralightImage old = (UltralightImage) readBinary(VERSION + "0000BDBDBD000000" + SIGNATURE + PAGES);

        for (TagImage image : List.of(bare, current, old)) {
            assertEquals(16, image.blockCount());
            assertEquals(Optional.of(hex("04112233445566")), image.uid());
        }
        for (UltralightImage image : List.of(current, old)) {
            assertEquals(Optional.of(hex(VERSION)), image.version());
            assertEquals(Optional.of(hex(SIGNATURE)), image.signature());
        }
        assertEquals(OptionalInt.of(0x0201), current.counter(0));
        assertThrows(
                MalformedDataException.class, () -> readBinary(VERSION + "00000086" + SIGNATURE + counters + PAGES));
    }

    @Test
    void read_mctWithGaps_putsSectorsInTheirPlace() throws IOException {
        String text = "+Sector: 1\n*No keys found (or dead sector)\n+Sector: 33\n" + (ZEROS + "\n").repeat(15)
                + "------------" + TRAILER.substring(12);
        ClassicImage image = (ClassicImage) DumpFiles.read(file("misnamed.BIN", text));

        assertEquals(256, image.blockCount());
        assertEquals(Optional.empty(), image.keyA(33));
        assertEquals(Optional.of(hex("B0B1B2B3B4B5")), image.keyB(33));
        assertEquals(Optional.of(hex(ZEROS)), image.block(144));
        assertEquals(241, image.incompleteBlocks().size());
    }

    @ParameterizedTest
    @ValueSource(strings = {"Page\u00A04", "page\t4 ", "Page4", "PAGE  04"})
    void read_flipperKey_maySpaceItsNumberAnyhow(String key) throws IOException {
        String text =
                FLIPPER + "Version: 4\nDevice\u00A0type:\u00A0NTAG213\nPages total: 5\n" + key + ": CA FE 00 01\n";
        assertEquals("CAFE0001", DumpFiles.read(file("a.nfc", text)).hex(4));
    }

    @ParameterizedTest
    @ValueSource(strings = {" 8", "08"})
    void update_jsonBlock_isFoundHoweverItsNumberIsSpelt(String key) throws IOException {
        Path json = file("a.json", "{\"FileType\": \"mfcard\", \"blocks\": {\"" + key + "\": \"" + ZEROS + "\"}}");
        DumpFiles.update(json, DumpFiles.read(json).with(8, 0, Bytes.hex(TRAILER)));
        assertEquals(TRAILER, DumpFiles.read(json).hex(8));
    }

    @Test
    void update_thatWouldTurnABinaryDumpIntoText_leavesItAlone() throws IOException {
        String pages = "abcd".repeat(15) + "\0\1\2\3";
        Path binary = file("a.bin", pages);
        TagImage changed = DumpFiles.read(binary).with(15, 0, Bytes.hex("7778797A"));
        assertThrows(NotSupportedException.class, () -> DumpFiles.update(binary, changed));
        assertEquals(pages, Files.readString(binary));
    }

    @Test
    void write_ultralightOfOddSizeWithAWrongCheckByte_readsBack() throws IOException {
        Path binary = file("a.bin", "");
        DumpFiles.write(binary, UltralightImage.unknown(6).with(0, 0, Bytes.hex("041122BF33445546" + ZEROS)));
        assertEquals("33445546", DumpFiles.read(binary).hex(1));
    }

    @Test
    void read_flipperKeyMaps_markUnknownKeysAndSectors() throws IOException {
        String text = FLIPPER + "Version: 2\nDevice type: Mifare Classic\nMifare Classic type: 1K\n"
                + "Key A map: 0000000000000001\nKey B map: 0000000000000002\nBlock 3: " + TRAILER + "\nBlock 7: "
                + TRAILER + "\nBlock 8: " + ZEROS + "\nBlock 11: " + TRAILER;
        TagImage image = DumpFiles.read(file("old.nfc", text));

        assertEquals("A0A1A2A3A4A5FF078069------------", image.hex(3));
        assertEquals("------------FF078069B0B1B2B3B4B5", image.hex(7));
        assertFalse(image.isKnown(8, 0));
    }

    @ParameterizedTest
    @CsvSource({"2, NTAG213, 44 00", "3, Mifare Ultralight 11, 00 44", "4, NTAG/Ultralight, 00 44"})
    void read_flipperUltralight_ignoresPagesThatWereNotRead(int version, String type, String atqa) throws IOException {
        String text = FLIPPER + "Version: " + version + "\nDevice type: " + type + "\nATQA: " + atqa
                + "\nCounter 2: 258\nPages total: 20\nPages read: 4\nPage 3: E1 10 06 00\nPage 4: 00 00 00 00\n";
        UltralightImage image = (UltralightImage) DumpFiles.read(file("tag.nfc", text));

        assertEquals("E1100600", image.hex(3));
        assertEquals("--------", image.hex(4));
        assertEquals(OptionalInt.of(258), image.counter(2));
        assertEquals(Optional.of(hex("4400")), image.detail(Detail.ATQA));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "a.mct | #~+Sector: 40 | , line 2: the sector must be a decimal number from 0 to 39",
                "a.mct | +Sector: 0~00 | , line 2: expected 16 bytes, found 1",
                "a.mct | +Sector: 0~+Sector: 1 | , line 1: sector 0 has 0 of its 4 blocks",
                "a.eml | 00112233~~0011223G | , line 3: 'G' is not a hex digit",
                "a.json | {\"FileType\": \"mfu\",~\"blocks\": {\"0\": 5}} | , line 2: expected a string in quotes",
                "a.json | {~\"a\": FFFFFFFFFFFF} | , line 2: the JSON is broken",
                "a.nfc | Filetype: Flipper NFC device~UID | , line 2: expected 'Key: value'",
                "a.bin | hello | : this is not a tag dump"
            })
    void read_brokenFile_namesFileAndLine(String name, String text, String problem) throws IOException {
        Path file = file(name, text.replace('~', '\n'));
        String message = assertThrows(MalformedDataException.class, () -> DumpFiles.read(file))
                .getMessage();
        assertTrue(message.startsWith(file + problem), message);
    }

    @Test
    void write_incompleteImage_saysWhatTheFormatCannotMark() throws IOException {
        ClassicImage image = ClassicImage.unknown(20).with(0, 0, Bytes.of(new byte[18 * 16 + 1]));

        assertTrue(DumpFiles.write(folder.resolve("a.MCT"), image).isEmpty());
        assertEquals(
                List.of(18), DumpFiles.write(folder.resolve("a.json"), image).zeroFilledBlocks());
        assertEquals(
                List.of(18, 19), DumpFiles.write(folder.resolve("a.mfd"), image).zeroFilledBlocks());
    }

    @Test
    void write_ultralight_hasAHeaderInBinAndNoneInMfd() throws IOException {
        TagImage image = UltralightImage.unknown(16).with(0, 0, hex(PAGES)).withVersion(hex(VERSION));

        assertEquals(
                List.of("Version"),
                DumpFiles.write(folder.resolve("a.mfd"), image).droppedFields());
        assertTrue(DumpFiles.write(folder.resolve("a.bin"), image).isEmpty());

        assertEquals(hex(PAGES), Bytes.of(Files.readAllBytes(folder.resolve("a.mfd"))));
        assertEquals(
                hex(VERSION + "0000000F" + "00".repeat(44) + PAGES),
                Bytes.of(Files.readAllBytes(folder.resolve("a.bin"))));
    }

    @Test
    void requireWritable_wrongFormatOrPlace_failsWithoutCreatingAFile() throws IOException {
        Path mct = folder.resolve("a.mct");
        DumpFiles.requireWritable(mct, TagImage.class);

        assertThrows(IllegalArgumentException.class, () -> DumpFiles.requireWritable(mct, UltralightImage.class));
        assertThrows(
                IllegalArgumentException.class,
                () -> DumpFiles.requireWritable(folder.resolve("a.nfc"), TagImage.class));
        assertThrows(IOException.class, () -> DumpFiles.requireWritable(folder.resolve("no/a.mfd"), TagImage.class));
        assertFalse(Files.exists(mct));
    }

    @Test
    void update_textFormats_keepWhatElseTheFileHeld() throws IOException {
        String flipper =
                FLIPPER + "Version: 4\n# mine\nDevice type: NTAG213\nPages total: 5\nPage 4: %s # here\nX: 1\n";
        String json =
                "{\n  \"FileType\": \"mfu\",\n  \"Notes\": [1, \"ü\"],\n  \"blocks\": {\n    \"4\": \"%s\"\n  }\n}\n";
        Path nfcFile = file("a.nfc", flipper.formatted("00 00 00 00"));
        Path jsonFile = file("a.json", json.formatted("00000000"));

        for (Path file : List.of(nfcFile, jsonFile)) {
            DumpFiles.update(file, DumpFiles.read(file).with(4, 0, hex("CAFE")));
        }

        assertEquals(flipper.formatted("CA FE 00 00"), Files.readString(nfcFile));
        assertEquals(json.formatted("CAFE0000"), Files.readString(jsonFile));
    }

    @Test
    void update_counterInBarePages_isRefused() throws IOException {
        UltralightImage image =
                ((UltralightImage) readBinary(PAGES)).with(4, 0, hex("01")).withCounter(0, 1);
        Path file = folder.resolve("tag.bin");

        assertThrows(NotSupportedException.class, () -> DumpFiles.update(file, image));
        assertEquals(hex(PAGES), Bytes.of(Files.readAllBytes(file)));
    }

    @Test
    void read_withoutJackson_refusesOnlyJson() throws Exception {
        Path json = file("a.json", "{}");
        Path mct = file("a.mct", "+Sector: 0\n*");
        URL ours = DumpFiles.class.getProtectionDomain().getCodeSource().getLocation();
        try (URLClassLoader loader = new URLClassLoader(new URL[] {ours}, ClassLoader.getPlatformClassLoader())) {
            Method read = loader.loadClass(DumpFiles.class.getName()).getMethod("read", Path.class);

            assertEquals("MIFARE Classic 1K", read.invoke(null, mct).toString());
            Throwable refusal = assertThrows(InvocationTargetException.class, () -> read.invoke(null, json))
                    .getCause();
            assertEquals(
                    NotSupportedException.class.getName(), refusal.getClass().getName());
            assertTrue(refusal.getMessage().contains("jackson-core"));
        }
    }

    @Test
    void readKeys_listDumpOrProxmarkKeyFile_givesEachKeyOnce() throws IOException {
        List<Bytes> keys = List.of(hex("A0A1A2A3A4A5"), hex("B0B1B2B3B4B5"));
        Bytes binary = hex("A0A1A2A3A4A5".repeat(16) + "B0B1B2B3B4B5".repeat(16));

        assertEquals(keys, KeyFiles.read(file("a.dic", "# x\na0a1a2a3a4a5 # MAD\n\nB0B1B2B3B4B5\nA0A1A2A3A4A5")));
        assertEquals(keys, KeyFiles.read(file("a.mct", "+Sector: 0\n" + (ZEROS + "\n").repeat(3) + TRAILER)));
        assertEquals(keys, KeyFiles.read(Files.write(folder.resolve("key.bin"), binary.toArray())));
    }

    @Test
    void readKeys_listWithAControlCharacter_isNotTakenForABinaryFileOfItsSize() throws IOException {
        Path list = Files.writeString(folder.resolve("door.keys"), "A0A1A2A3A4A5\n".repeat(4) + "# \u001B[0m\n\n");
        assertEquals(60, Files.size(list));
        String message = assertThrows(MalformedDataException.class, () -> KeyFiles.read(list))
                .getMessage();
        assertTrue(message.contains("line 5: a control character"), message);
    }

    @Test
    void read_textWithOneDamagedCharacter_isNotTakenForABinaryFileOfItsSize() throws IOException {
        byte[] content = Arrays.copyOf(("0".repeat(32) + "\n").repeat(32).getBytes(UTF_8), 1024);
        content[8] = (byte) 0xB8;
        Path file = Files.write(folder.resolve("cut"), content);
        String message = assertThrows(MalformedDataException.class, () -> DumpFiles.read(file))
                .getMessage();
        assertTrue(message.contains("not a tag dump"), message);
    }

    @Test
    void read_binaryUltralightFullOfUtf16_isStillBinary() throws IOException {
        TagImage image = readBinary("041122BF 33445566 4448F000 E110060F" + "41004200".repeat(12));
        assertEquals(Optional.of(hex("04112233445566")), image.uid());
    }

    @Test
    void read_binaryNtagFullOfText_isStillBinary() throws IOException {
        byte[] pages = "Name: a line of text\n".repeat(44).getBytes(StandardCharsets.US_ASCII);
        Bytes.hex("04525A84 19B21B80 30480000 E1106D00").copyTo(pages, 0);
        assertEquals(
                231,
                DumpFiles.read(Files.write(folder.resolve("card.mfd"), pages)).blockCount());
    }

    @Test
    void readKeys_shortKey_namesTheLineButNotTheKey() throws IOException {
        Path file = file("a.keys", "\nA0A1A2A3\n");
        assertEquals(
                file + ", line 2: a key has 12 hex digits, not 8",
                assertThrows(MalformedDataException.class, () -> KeyFiles.read(file))
                        .getMessage());
    }
}
