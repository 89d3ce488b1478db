package org.ccid4j.dump;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.PrivateFile;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.TextFile;

/** Reads and writes tag images. Files are written atomically, and only their owner can read them. */
public final class DumpFiles {
    private static final Set<String> WRITTEN_EXTENSIONS = Set.of("mfd", "bin", "dump", "dmp", "mct", "json");

    /** The rest follow from the memory or the type of tag, so no one would miss them. */
    private static final List<Detail> FIELDS_WORTH_A_WORD =
            List.of(Detail.ATS, Detail.VERSION, Detail.SIGNATURE, Detail.COUNTER_0, Detail.COUNTER_1, Detail.COUNTER_2);

    private DumpFiles() {}

    /**
     * Reads .mfd, .bin, .eml, .mct, Proxmark .json or Flipper .nfc, telling them apart by content.
     *
     * @throws MalformedDataException if the file breaks its format or is over 16 MB; the message names file and line
     * @throws NotSupportedException if it holds another type of tag, or is JSON and jackson-core is missing
     */
    public static TagImage read(Path file) throws IOException {
        return Formats.of(file.toString(), TextFile.readBytes(file)).read();
    }

    /**
     * Fails now if {@link #write} would refuse this file for this type of image, so that no tag is read in vain.
     *
     * @param type {@code TagImage.class} while the type of tag is not known yet
     * @throws IllegalArgumentException if the extension names no format that can be written and holds {@code type}
     */
    public static void requireWritable(Path file, Class<? extends TagImage> type) throws IOException {
        String extension = Formats.extension(file.toString());
        if (!WRITTEN_EXTENSIONS.contains(extension)) {
            throw new IllegalArgumentException(
                    Text.printable(file.toString()) + ": the name of a new dump must end in .mfd, .bin, .mct or .json");
        }
        if (extension.equals("mct") && type == UltralightImage.class) {
            throw new IllegalArgumentException(Text.printable(file.toString())
                    + ": .mct holds only MIFARE Classic. Use .json, .bin or .mfd for an Ultralight or NTAG");
        }
        PrivateFile.requireWritable(file);
    }

    /**
     * Creates or replaces a file, in the format that its extension names: .mfd, .bin, .mct or .json.
     *
     * @return what the format could not say
     */
    public static Omissions write(Path file, TagImage image) throws IOException {
        requireWritable(file, image.getClass());
        List<Integer> zeroFilled = new ArrayList<>(image.incompleteBlocks());
        Set<Detail> kept = Set.of();
        byte[] content;
        switch (Formats.extension(file.toString())) {
            case "mct" -> {
                content = MctFormat.write((ClassicImage) image);
                zeroFilled.clear();
            }
            case "json" -> {
                content = ProxmarkJsonFormat.write(image);
                zeroFilled.removeIf(block -> image.cellsOf(block).isAllUnknown());
                kept = image.details.keySet();
            }
            case "bin" -> {
                content = BinaryFormat.withHeader(image);
                kept = content.length > image.cells.length() ? BinaryFormat.inHeader(image) : kept;
            }
            default -> content = BinaryFormat.bare(image);
        }
        PrivateFile.write(file, content);
        return new Omissions(zeroFilled, droppedFields(image, kept));
    }

    /**
     * Stores the blocks and counters of {@code image} in an existing dump of the same size, in any format that
     * {@link #read} takes. Headers, other fields and {@code #} comment lines stay, except for comments in JSON.
     *
     * @throws NotSupportedException if the file cannot hold them; it is then left as it was
     */
    public static void update(Path file, TagImage image) throws IOException {
        String name = file.toString();
        Format format = Formats.of(name, TextFile.readBytes(file));
        TagImage old = format.read();
        if (old.blockSize() != image.blockSize() || old.blockCount() != image.blockCount()) {
            throw new NotSupportedException(Text.printable(name) + " holds a " + old + ", not a " + image);
        }
        byte[] content = format.updated(image);
        TagImage stored = readBack(name, content);
        boolean countersStored = Detail.COUNTERS.stream()
                .allMatch(counter -> !image.details.containsKey(counter)
                        || image.detail(counter).equals(stored.detail(counter)));
        if (!stored.cells.equals(image.cells) || !countersStored) {
            throw new NotSupportedException(Text.printable(name) + " is unchanged: its format has no place for this "
                    + (countersStored ? "block" : "counter") + ". Use a Proxmark .json dump");
        }
        PrivateFile.write(file, content);
    }

    /** A binary dump with no valid UID is told from text by its other bytes, which a change may remove. */
    private static TagImage readBack(String name, byte[] updated) throws ReaderException {
        try {
            return Formats.of(name, updated).read();
        } catch (MalformedDataException e) {
            throw new NotSupportedException(
                    Text.printable(name)
                            + " is unchanged: it would no longer read as a dump. Use a Proxmark .json dump",
                    e);
        }
    }

    private static List<String> droppedFields(TagImage image, Set<Detail> kept) {
        List<String> dropped = new ArrayList<>();
        for (Detail detail : FIELDS_WORTH_A_WORD) {
            Bytes value = image.details.get(detail);
            if (value != null && !kept.contains(detail) && !value.equals(Bytes.of(new byte[value.length()]))) {
                dropped.add(detail.label);
            }
        }
        return dropped;
    }
}
