package org.ccid4j.cli;

import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.awt.image.WritableRaster;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Objects;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReadParam;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.ccid4j.acs.LcdImage;
import org.ccid4j.sim.SimulatedScreen;
import org.w3c.dom.Element;

/** Reads and writes picture files. The library leaves that to its callers, since Android has no ImageIO. */
final class Pictures {
    /** A small file can claim any size. These bound the time and the memory that decoding it takes. */
    private static final long MAX_PIXELS = 1L << 30;

    private static final int MAX_SIDE = 1 << 20;

    /** A large picture is thinned out while it is read, to about this many pixels across for each of the display's. */
    private static final int OVERSAMPLING = 16;

    private static final String PNG_METADATA = "javax_imageio_png_1.0";

    private static final int ZOOM = 4;
    private static final int MARGIN = 3;
    private static final int DARK = 0x1B2A1E;
    private static final int LIGHT = 0xB4CC78;
    private static final int GRID = 0xBDD483;

    private Pictures() {}

    static LcdImage load(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder, not a picture");
        }
        try (InputStream bytes = Files.newInputStream(file);
                ImageInputStream in = new MemoryCacheImageInputStream(bytes)) {
            Iterator<ImageReader> decoders = ImageIO.getImageReaders(in);
            if (!decoders.hasNext()) {
                throw new IOException(file + " is no PNG, JPEG, GIF or BMP picture");
            }
            BufferedImage image = decode(decoders.next(), in, file);
            return LcdImage.fitted(image.getWidth(), image.getHeight(), argb(image));
        }
    }

    /** Each pixel of the display becomes a square with a thin gap, as on the panel. */
    static void save(SimulatedScreen screen, Path file) throws IOException {
        int width = (SimulatedScreen.WIDTH + 2 * MARGIN) * ZOOM;
        int height = (SimulatedScreen.HEIGHT + 2 * MARGIN) * ZOOM;
        IndexColorModel palette = new IndexColorModel(2, 3, new int[] {GRID, LIGHT, DARK}, 0, false, -1, 0);
        BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_BYTE_BINARY, palette);
        for (int y = 0; y < SimulatedScreen.HEIGHT * ZOOM; y++) {
            for (int x = 0; x < SimulatedScreen.WIDTH * ZOOM; x++) {
                if (x % ZOOM != 0 && y % ZOOM != 0) {
                    int shade = screen.isDark(x / ZOOM, y / ZOOM) ? 2 : 1;
                    image.getRaster().setSample(x + MARGIN * ZOOM, y + MARGIN * ZOOM, 0, shade);
                }
            }
        }
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        try (MemoryCacheImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
            ImageIO.write(image, "png", out);
        }
        Files.write(file, png.toByteArray());
    }

    private static BufferedImage decode(ImageReader decoder, ImageInputStream in, Path file) throws IOException {
        try {
            decoder.setInput(in, true, true);
            int width = decoder.getWidth(0);
            int height = decoder.getHeight(0);
            if ((long) width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
                throw new IIOException("it has " + width + " by " + height + " pixels, and the limit is " + MAX_SIDE
                        + " a side and " + MAX_PIXELS + " in all");
            }
            // An odd step does not fall into line with a fine pattern, such as an earlier dithering.
            int step = (Math.max(width / LcdImage.WIDTH, height / LcdImage.HEIGHT) / OVERSAMPLING) | 1;
            ImageReadParam thinned = decoder.getDefaultReadParam();
            thinned.setSourceSubsampling(step, step, 0, 0);
            BufferedImage image = decoder.read(0, thinned);
            if (decoder.getFormatName().equals("png") && image.getRaster().getNumBands() == 2) {
                markTransparentShade(
                        image.getRaster(), (Element) decoder.getImageMetadata(0).getAsTree(PNG_METADATA));
            }
            return image;
        } catch (IOException | RuntimeException e) {
            // The decoders meet a broken file with all kinds of unchecked exception.
            throw new IOException(
                    "Cannot read the picture " + file + ": " + Objects.toString(e.getMessage(), "it is damaged"), e);
        } finally {
            decoder.dispose();
        }
    }

    /** The JDK widens the grey of a PNG to 8 bits before it compares that with the transparent shade, so none matches. */
    private static void markTransparentShade(WritableRaster raster, Element root) {
        int depth =
                Integer.parseInt(((Element) root.getElementsByTagName("IHDR").item(0)).getAttribute("bitDepth"));
        if (depth < Byte.SIZE && root.getElementsByTagName("tRNS_Grayscale").item(0) instanceof Element transparent) {
            int shade = Integer.parseInt(transparent.getAttribute("gray")) * 0xFF / ((1 << depth) - 1);

            for (int y = 0; y < raster.getHeight(); y++) {
                for (int x = 0; x < raster.getWidth(); x++) {
                    raster.setSample(x, y, 1, raster.getSample(x, y, 0) == shade ? 0 : 0xFF);
                }
            }
        }
    }

    /** getRGB takes grey samples for linear light, which would turn a middle grey pale. */
    private static int[] argb(BufferedImage image) {
        int width = image.getWidth();
        ColorModel model = image.getColorModel();
        if (model.getColorSpace().getType() != ColorSpace.TYPE_GRAY) {
            return image.getRGB(0, 0, width, image.getHeight(), null, 0, width);
        }
        int[] argb = new int[width * image.getHeight()];
        for (int i = 0; i < argb.length; i++) {
            int alpha = model.hasAlpha() ? sample(image, i, 1) : 0xFF;
            argb[i] = alpha << 24 | sample(image, i, 0) * 0x010101;
        }
        return argb;
    }

    private static int sample(BufferedImage image, int index, int band) {
        long highest = (1L << image.getColorModel().getComponentSize(band)) - 1;
        return (int) (image.getRaster().getSample(index % image.getWidth(), index / image.getWidth(), band)
                * 255L
                / highest);
    }
}
