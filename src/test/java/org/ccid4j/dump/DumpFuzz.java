package org.ccid4j.dump;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.FormatPropertiesTest.Layout;
import org.ccid4j.fuzz.Input;
import org.ccid4j.fuzz.Target;
import org.ccid4j.internal.TextFile;

/** Every dump format and key lists. What is read must survive each writer, and an update in place. */
public final class DumpFuzz implements Target {
    private static final List<String> NAMES =
            List.of("tag", "tag.bin", "tag.eml", "tag.mct", "tag.json", "tag.nfc", "tag.keys");

    @Override
    public List<Input> seeds() {
        TagImage classic =
                ClassicImage.unknown(20).with(0, 0, Bytes.of(new byte[320])).with(0, 0, Bytes.hex("A0D9897888080400"));
        TagImage ultralight = UltralightImage.unknown(16)
                .with(0, 0, Bytes.of(new byte[64]))
                .with(0, 0, Bytes.hex("041122BF3344556644"))
                .withVersion(Bytes.hex("0004040201000F03"))
                .withCounter(2, 7);
        List<Input> seeds = new ArrayList<>();
        for (Layout layout : Layout.values()) {
            seeds.add(new Input(
                    0, 5, Bytes.of(layout.write(layout.name().startsWith("CLASSIC") ? classic : ultralight))));
        }
        seeds.add(new Input(1, 5, Bytes.of(BinaryFormat.bare(ultralight))));
        seeds.add(Input.ofText(6, 0, "# Keys\r\nFFFFFFFFFFFF\r\na0a1a2a3a4a5 # MAD\r\n"));
        seeds.add(Input.ofText(5, 5, """
                Filetype: Flipper NFC device
                Version: 4
                Device type: NTAG/Ultralight
                UID: 04 11 22 33 44 55 66
                ATQA: 00 44
                SAK: 00
                Data format version: 2
                NTAG/Ultralight type: NTAG213
                Mifare version: 00 04 04 02 01 00 0F 03
                Counter 2: 7
                Tearing 2: 00
                Pages total: 6
                Pages read: 5
                Page 0: 04 11 22 BF
                Page 1: 33 44 55 66
                Page 2: 44 48 00 00
                Page 3: E1 10 12 00
                Page 4: 03 00 FE 00
                Page 5: 00 00 00 00
                """));
        return seeds;
    }

    @Override
    public boolean run(Input input) throws ReaderException {
        String name = input.choose(NAMES);
        byte[] content = input.body().toArray();
        Format format;
        TagImage image;
        try {
            if (name.endsWith(".keys")) {
                KeyFiles.parse(name, content).forEach(key -> assertEquals(6, key.length()));
                return true;
            }
            format = Formats.of(name, content);
            image = format.read();
        } catch (MalformedDataException | NotSupportedException e) {
            assertTrue(e.getMessage().startsWith(name), e.getMessage());
            return Target.refused(e);
        }
        Target.assertPrintable(image + " " + image.uid());
        checkWriters(image);
        checkUpdate(name, format, image, input.variant());
        return true;
    }

    private static void checkWriters(TagImage image) throws ReaderException {
        if (image instanceof ClassicImage classic && image.incompleteBlocks().size() < image.blockCount()) {
            assertEquals(
                    image.cells, Formats.of("tag.mct", MctFormat.write(classic)).read().cells);
        }
        if (image.incompleteBlocks().isEmpty()) {
            assertEquals(
                    image.cells,
                    Formats.of("tag.json", ProxmarkJsonFormat.write(image)).read().cells);
            assertEquals(
                    image.cells,
                    Formats.of("tag.bin", BinaryFormat.withHeader(image)).read().cells);
        }
    }

    private static void checkUpdate(String name, Format format, TagImage image, int variant) throws ReaderException {
        int block = 3 + variant % (image.blockCount() - 3);
        TagImage changed = image.with(block, 0, Bytes.hex("C0FFEE00".repeat(image.blockSize() / 4)));
        byte[] updated = format.updated(changed);
        if (format instanceof BinaryFormat && !TextFile.decode(name, updated).isBinary()) {
            // It may pass for text now, which DumpFiles.update reports.
            return;
        }
        TagImage stored = Formats.of(name, updated).read();
        // A format may have no place for the block, which DumpFiles.update reports. It must spoil nothing else.
        assertTrue(
                stored.cells.equals(changed.cells) || stored.cells.equals(image.cells), "the update spoils the dump");
    }
}
