package org.ccid4j.dump;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

class FormatPropertiesTest {
    enum Layout {
        CLASSIC_BINARY,
        CLASSIC_EML,
        CLASSIC_MCT,
        CLASSIC_JSON,
        CLASSIC_FLIPPER,
        ULTRALIGHT_BINARY,
        ULTRALIGHT_EML,
        ULTRALIGHT_JSON,
        ULTRALIGHT_FLIPPER;

        boolean isBinary() {
            return name().endsWith("BINARY");
        }

        TagImage image(Random random) {
            TagImage image = name().startsWith("CLASSIC")
                    ? ClassicImage.unknown(List.of(20, 64, 128, 256).get(random.nextInt(4)))
                    : UltralightImage.unknown(List.of(16, 45, 135, 231).get(random.nextInt(4)))
                            .withVersion(Bytes.hex("0004040201000F03"));
            for (int block = 0; block < image.blockCount(); block++) {
                byte[] data = new byte[isBinary() ? image.blockSize() : random.nextInt(image.blockSize() + 1)];
                random.nextBytes(data);
                image = image.with(block, 0, Bytes.of(data));
            }
            return image.with(0, 0, Bytes.hex("041122BF3344556644"));
        }

        byte[] write(TagImage image) {
            return switch (this) {
                case CLASSIC_BINARY, ULTRALIGHT_BINARY -> BinaryFormat.withHeader(image);
                case CLASSIC_MCT -> MctFormat.write((ClassicImage) image);
                case CLASSIC_JSON, ULTRALIGHT_JSON -> ProxmarkJsonFormat.write(image);
                case CLASSIC_EML, ULTRALIGHT_EML -> lines("", "", image);
                case CLASSIC_FLIPPER ->
                    lines(
                            flipper(
                                    "Mifare Classic",
                                    "Mifare Classic type",
                                    image.toString().substring(15)),
                            "Block",
                            image);
                case ULTRALIGHT_FLIPPER -> lines(flipper("NTAG216", "Pages total", image.blockCount()), "Page", image);
            };
        }

        private static String flipper(String device, String sizeKey, Object size) {
            return "Filetype: Flipper NFC device\nVersion: 3\nDevice type: %s\n%s: %s\n"
                    .formatted(device, sizeKey, size);
        }

        private static byte[] lines(String header, String key, TagImage image) {
            StringBuilder text = new StringBuilder(header);
            for (int block = 0; block < image.blockCount(); block++) {
                text.append(key.isEmpty() ? "" : key + " " + block + ": ");
                text.append(image.hex(block).replace('-', '?')).append('\n');
            }
            return text.toString().getBytes(UTF_8);
        }
    }

    private static TagImage read(byte[] content) throws ReaderException {
        return Formats.of("tag", content).read();
    }

    @Property(seed = "1", tries = 100)
    void read_anyImageHoweverSaved_givesItsMemory(@ForAll Layout layout, @ForAll long seed) throws ReaderException {
        TagImage image = layout.image(new Random(seed));
        byte[] content = layout.write(image);

        assertEquals(image.cells, read(content).cells);
        if (!layout.isBinary()) {
            String untidy = "# Übung\n" + new String(content, UTF_8).toLowerCase(Locale.ROOT);
            assertEquals(image.cells, read(untidy.replace("\n", " \r\n\r\n").getBytes(UTF_16LE)).cells);
        }
    }

    @Property(seed = "2", tries = 100)
    void updated_anyBlock_readsBack(@ForAll Layout layout, @ForAll long seed) throws ReaderException {
        Random random = new Random(seed);
        byte[] content = layout.write(layout.image(random));
        TagImage old = read(content);
        TagImage changed = old.with(3 + random.nextInt(old.blockCount() - 3), 0, Bytes.hex("C0FFEE00"));

        assertEquals(changed, read(Formats.of("tag", content).updated(changed)));
    }

    @Property(seed = "3", tries = 500)
    void read_damagedFile_loadsOrNamesTheFile(@ForAll Layout layout, @ForAll long seed) {
        Random random = new Random(seed);
        byte[] content = layout.write(layout.image(random));
        for (int i = random.nextInt(3); i >= 0; i--) {
            int position = random.nextInt(random.nextBoolean() ? content.length : 64);
            content[position] = (byte) "09F-+:#\"{}[\n \0".charAt(random.nextInt(14));
        }
        int length = random.nextInt(4) == 0 ? random.nextInt(content.length) : content.length;
        try {
            assertTrue(read(Bytes.copyOfRange(content, 0, length).toArray()).blockCount() >= 4);
        } catch (ReaderException e) {
            assertTrue(e.getMessage().startsWith("tag"), e.getMessage());
        }
    }
}
