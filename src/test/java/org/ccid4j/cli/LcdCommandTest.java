package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;
import javax.imageio.ImageIO;
import org.ccid4j.Bytes;
import org.ccid4j.acs.Acr1222l;
import org.ccid4j.acs.LcdImage;
import org.ccid4j.reader.Readers;
import org.ccid4j.sim.SimulatedReader;
import org.ccid4j.sim.SimulatedScreen;
import org.ccid4j.sim.Simulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LcdCommandTest {
    private final SimulatedReader reader = SimulatedReader.acr1222l();
    private final Simulator bus = Simulator.of(reader);

    @TempDir
    Path folder;

    @Test
    void text_isShown_andDrawnInTheTerminal() {
        String out = Cli.on(bus, "lcd", "text", "Hello", "你好").result();
        assertEquals(List.of("Hello", "你好"), screen().lines());
        assertTrue(out.startsWith(screen().draw() + "Hello\n你好\n"), out);
        Cli.on(bus, "lcd", "text", "--at", "0,6", "--bold", "there").result();
        assertTrue(Cli.on(bus, "lcd", "contrast", "3", "--json").result().contains("[\"Hello there\","));
        Cli.on(bus, "lcd", "clear").result();
        assertEquals(List.of("", ""), screen().lines());
    }

    @Test
    void controls_reachTheDisplay() {
        Cli.on(bus, "lcd", "backlight", "on").result();
        Cli.on(bus, "lcd", "contrast", "15").result();
        Cli.on(bus, "lcd", "scroll", "up", "--area", "0,16,16,16", "--step", "2", "--period", "5")
                .result();
        assertTrue(reader.commands().stream()
                .anyMatch(sent -> sent.data().equals(Bytes.hex("FF006D0006 00 10 10 10 22 03"))));
        assertTrue(Cli.on(bus, "lcd", "scroll", "pause")
                .result()
                .endsWith("(backlight on, contrast 15, scrolling paused)"));
        Cli.on(bus, "lcd", "scroll", "stop").result();
        assertEquals(SimulatedScreen.Scrolling.STOPPED, screen().scrolling());
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                BufferedImage.TYPE_INT_ARGB, BufferedImage.TYPE_INT_RGB, BufferedImage.TYPE_BYTE_INDEXED,
                BufferedImage.TYPE_BYTE_BINARY, BufferedImage.TYPE_BYTE_GRAY, BufferedImage.TYPE_USHORT_GRAY
            })
    void image_ofAnyColourType_isScaled(int type) throws Exception {
        BufferedImage image = new BufferedImage(256, 64, type);
        for (int i = 0; i < 256 * 64; i++) {
            image.setRGB(i % 256, i / 256, i % 256 < 32 && i / 256 < 16 ? 0xFF000000 : 0xFFFFFFFF);
        }
        Cli.on(bus, "lcd", "image", save(image)).result();
        assertEquals(LcdImage.of((x, y) -> x < 16 && y < 8).bytes(), screen().pixels());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 4, 8})
    void greyImage_withATransparentShade_showsThatAsWhite(int depth) throws Exception {
        // Two pixels: black, and the darkest grey, which is transparent.
        ByteArrayOutputStream row = new ByteArrayOutputStream();
        try (DeflaterOutputStream packer = new DeflaterOutputStream(row)) {
            packer.write(depth == 8 ? new byte[] {0, 0, 1} : new byte[] {0, (byte) (1 << (8 - 2 * depth))});
        }
        Bytes png = Bytes.hex("89504E470D0A1A0A")
                .concat(chunk("IHDR", Bytes.of(0, 0, 0, 2, 0, 0, 0, 1, depth, 0, 0, 0, 0)))
                .concat(chunk("tRNS", Bytes.of(0, 1)))
                .concat(chunk("IDAT", Bytes.of(row.toByteArray())))
                .concat(chunk("IEND", Bytes.EMPTY));
        Cli.on(
                        bus,
                        "lcd",
                        "image",
                        Files.write(folder.resolve("grey.png"), png.toArray()).toString())
                .result();
        assertEquals(LcdImage.of((x, y) -> x >= 32 && x < 64).bytes(), screen().pixels());
    }

    @Test
    void picture_isRedrawn_afterAnotherObjectOfTheReaderHasDrawn() throws Exception {
        LcdImage stripe = LcdImage.of((x, y) -> y == 3);
        try (Readers readers = Readers.of(bus);
                Acr1222l first = Acr1222l.of(readers.open())) {
            first.lcd().draw(stripe);
            Acr1222l.of(first.reader()).lcd().show("Hello");
            first.lcd().draw(stripe);
        }
        assertEquals(stripe.bytes(), screen().pixels());
    }

    @Test
    void largeGreyImage_isDitheredToItsOwnShade() throws Exception {
        BufferedImage image = new BufferedImage(6000, 60, BufferedImage.TYPE_BYTE_GRAY);
        int[] samples = new int[6000 * 60];
        Arrays.fill(samples, 128);
        image.getRaster().setSamples(0, 0, 6000, 60, 0, samples);
        Cli.on(bus, "lcd", "image", save(image)).result();
        assertEquals(
                64, IntStream.range(0, 128).filter(x -> screen().isDark(x, 15)).count(), 2);
    }

    @Test
    void brokenImages_areRefusedByName_beforeTheReaderIsOpened() throws Exception {
        byte[] png = Files.readAllBytes(Path.of(save(new BufferedImage(300, 300, BufferedImage.TYPE_INT_RGB))));
        ByteBuffer huge = ByteBuffer.wrap(png.clone()).putInt(16, 60_000).putInt(20, 60_000);
        CRC32 crc = new CRC32();
        crc.update(huge.array(), 12, 17);
        assertRefused(new byte[0], "is no PNG");
        assertRefused("GIF of a cat".getBytes(UTF_8), "is no PNG");
        assertRefused(Arrays.copyOf(png, png.length / 2), "Cannot read the picture");
        assertRefused(huge.putInt(29, (int) crc.getValue()).array(), "60000 by 60000 pixels");
        assertTrue(Cli.on(bus, "lcd", "image", folder.toString()).failure(2).contains("folder"));
        assertTrue(Cli.on(bus, "lcd", "image", folder.resolve("none").toString())
                .failure(2)
                .contains("no such file"));
        assertEquals(0, reader.commandCount());
    }

    @Test
    void pictureInTheDocs_isWhatItsCommandMakes() throws Exception {
        Path file = folder.resolve("lcd.png");
        Cli.on(bus, "lcd", "text", "Tap your card", "Balance: 12.50", "--screenshot", file.toString())
                .result();
        assertArrayEquals(pixels(Path.of("docs/images/lcd.png")), pixels(file));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lcd text 12345678901234567 | 16 columns
            lcd text ☃                 | U+2603
            lcd text --at 0,16 x       | 0 to 15
            lcd text --at 1 x          | LINE,COLUMN
            lcd contrast 16            | 0 to 15
            lcd backlight dim          | on or off
            lcd scroll sideways        | left, right
            lcd scroll up --step 16    | 1 to 15
            """)
    void mistakes_nameWhatIsAllowed(String line, String hint) {
        String error = Cli.on(bus, line.split(" ")).failure(2);
        assertTrue(error.contains(hint), error);
        assertTrue(reader.commands().stream().allMatch(sent -> sent.data().isEmpty()));
    }

    private void assertRefused(byte[] content, String hint) throws IOException {
        Path file = Files.write(folder.resolve("bad.png"), content);
        String error = Cli.on(bus, "lcd", "image", file.toString()).failure(2);
        assertTrue(error.contains("bad.png") && error.contains(hint), error);
    }

    private static Bytes chunk(String type, Bytes data) {
        byte[] body = Bytes.of(type.getBytes(UTF_8)).concat(data).toArray();
        CRC32 crc = new CRC32();
        crc.update(body);
        return Bytes.of(ByteBuffer.allocate(body.length + 8)
                .putInt(data.length())
                .put(body)
                .putInt((int) crc.getValue())
                .array());
    }

    private String save(BufferedImage image) throws IOException {
        Path file = folder.resolve("picture.png");
        ImageIO.write(image, "png", file.toFile());
        return file.toString();
    }

    private static int[] pixels(Path file) throws IOException {
        BufferedImage image = ImageIO.read(file.toFile());
        return image.getRGB(0, 0, image.getWidth(), image.getHeight(), null, 0, image.getWidth());
    }

    private SimulatedScreen screen() {
        return reader.screen().orElseThrow();
    }
}
