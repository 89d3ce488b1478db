package org.ccid4j.dump;

import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;

/** .mfd and .bin: all blocks in order. Proxmark puts one of two headers before an Ultralight's pages. */
final class BinaryFormat implements Format {
    private static final int HEADER_SIZE = 56;
    private static final int OLD_HEADER_SIZE = 48;
    private static final int LAST_PAGE_OFFSET = 11;
    private static final int CASCADE_TAG = 0x88;
    private static final Set<Integer> PAGE_COUNTS_OF_CHIPS = Set.of(16, 20, 41, 42, 44, 45, 48, 135, 231);

    /** Where each detail stands in a header. */
    private static final Map<Detail, Integer> HEADER = Map.of(
            Detail.VERSION, 0,
            Detail.TBO_0, 8,
            Detail.TBO_1, 10,
            Detail.SIGNATURE, 12,
            Detail.COUNTER_0, 44,
            Detail.TEARING_0, 47,
            Detail.COUNTER_1, 48,
            Detail.TEARING_1, 51,
            Detail.COUNTER_2, 52,
            Detail.TEARING_2, 55);

    private static final Map<Detail, Integer> OLD_HEADER = Map.of(
            Detail.VERSION, 0,
            Detail.TBO_0, 8,
            Detail.TEARING_0, 10,
            Detail.TEARING_1, 11,
            Detail.TEARING_2, 12,
            Detail.TBO_1, 15,
            Detail.SIGNATURE, 16);

    private final String name;
    private final Cells content;

    BinaryFormat(String name, Cells content) {
        this.name = name;
        this.content = content;
    }

    static boolean isClassicSize(int length) {
        return length % ClassicImage.BLOCK_SIZE == 0
                && ClassicImage.BLOCK_COUNTS.contains(length / ClassicImage.BLOCK_SIZE);
    }

    /** Whether a UID with both its check bytes stands at the start, or behind either header. */
    static boolean holdsUltralightUid(byte[] content) {
        int smallest = UltralightImage.MIN_PAGES * UltralightImage.PAGE_SIZE;
        for (int offset : new int[] {0, OLD_HEADER_SIZE, HEADER_SIZE}) {
            if (content.length >= offset + smallest
                    && hasUidAt(Bytes.copyOfRange(content, offset, offset + smallest), 0)) {
                return true;
            }
        }
        return false;
    }

    static byte[] bare(TagImage image) {
        return image.cells.zeroFilled().toArray();
    }

    /** With Proxmark's header where the image has something to put there, or would not be recognised without it. */
    static byte[] withHeader(TagImage image) {
        int length = HEADER_SIZE + image.cells.length();
        boolean fits = image instanceof UltralightImage && image.blockCount() <= 0x100 && !isClassicSize(length);
        boolean knownBare = PAGE_COUNTS_OF_CHIPS.contains(image.blockCount()) || hasUidAt(image.cells.zeroFilled(), 0);
        if (!fits || (knownBare && inHeader(image).isEmpty())) {
            return bare(image);
        }
        Cells header = Cells.unknown(length).with(LAST_PAGE_OFFSET, Cells.of(Bytes.of(image.blockCount() - 1)));
        return fill(header, HEADER_SIZE, image).zeroFilled().toArray();
    }

    /** The details of {@code image} that have a place in the header. */
    static Set<Detail> inHeader(TagImage image) {
        return HEADER.keySet().stream()
                .filter(detail -> image.detail(detail).orElse(Bytes.EMPTY).length() == detail.minLength)
                .collect(Collectors.toSet());
    }

    @Override
    public TagImage read() throws MalformedDataException {
        return isClassicSize(content.length()) ? new ClassicImage(content, Map.of()) : readUltralight();
    }

    TagImage readUltralight() throws MalformedDataException {
        int headerSize = headerSize();
        Draft draft = new Draft(UltralightImage.PAGE_SIZE);
        layout(headerSize)
                .forEach((detail, offset) -> content.slice(offset, offset + detail.minLength)
                        .known()
                        .ifPresent(value -> draft.addDetail(detail, value)));
        for (int page = 0; page < pagesAfter(headerSize); page++) {
            int from = headerSize + page * UltralightImage.PAGE_SIZE;
            draft.setBlock(page, content.slice(from, from + UltralightImage.PAGE_SIZE));
        }
        return draft.finish();
    }

    @Override
    public byte[] updated(TagImage image) throws MalformedDataException {
        return updatedCells(image).zeroFilled().toArray();
    }

    Cells updatedCells(TagImage image) throws MalformedDataException {
        return image instanceof ClassicImage ? image.cells : fill(content, headerSize(), image);
    }

    private static Cells fill(Cells file, int headerSize, TagImage image) {
        Cells filled = file.with(headerSize, image.cells);
        for (Map.Entry<Detail, Integer> field : layout(headerSize).entrySet()) {
            Bytes value = image.details.get(field.getKey());
            if (value != null && value.length() == field.getKey().minLength) {
                filled = filled.with(field.getValue(), Cells.of(value));
            }
        }
        return filled;
    }

    private static Map<Detail, Integer> layout(int headerSize) {
        return headerSize == 0 ? Map.of() : headerSize == HEADER_SIZE ? HEADER : OLD_HEADER;
    }

    /** Offset 0 is tried first: a header never looks like a UID, but a tag's data can. */
    private int headerSize() throws MalformedDataException {
        Bytes bytes = content.zeroFilled();
        if (holdsPagesAfter(0) && hasUidAt(bytes, 0)) {
            return 0;
        }
        if (holdsPagesAfter(HEADER_SIZE)) {
            int announced = bytes.get(LAST_PAGE_OFFSET) + 1;
            int present = pagesAfter(HEADER_SIZE);
            if (hasUidAt(bytes, HEADER_SIZE) && announced > present) {
                throw error("the file is cut short: its header announces " + announced + " pages, and " + present
                        + " follow");
            }
            if (hasUidAt(bytes, HEADER_SIZE) || announced == present) {
                return HEADER_SIZE;
            }
        }
        if (holdsPagesAfter(OLD_HEADER_SIZE) && hasUidAt(bytes, OLD_HEADER_SIZE)) {
            return OLD_HEADER_SIZE;
        }
        if (holdsPagesAfter(0) && PAGE_COUNTS_OF_CHIPS.contains(pagesAfter(0))) {
            return 0;
        }
        throw notADump(name, content.length());
    }

    static MalformedDataException notADump(String name, int length) {
        return new MalformedDataException(Text.printable(name) + ": " + length + " bytes are not a tag dump. A MIFARE"
                + " Classic has 320, 1024, 2048 or 4096, and an Ultralight or NTAG has 4-byte pages that start with its"
                + " UID");
    }

    private MalformedDataException error(String problem) {
        return new MalformedDataException(Text.printable(name) + ": " + problem);
    }

    private int pagesAfter(int headerSize) {
        return (content.length() - headerSize) / UltralightImage.PAGE_SIZE;
    }

    private boolean holdsPagesAfter(int headerSize) {
        return content.length() % UltralightImage.PAGE_SIZE == 0
                && pagesAfter(headerSize) >= UltralightImage.MIN_PAGES
                && pagesAfter(headerSize) <= UltralightImage.MAX_PAGES;
    }

    private static boolean hasUidAt(Bytes bytes, int offset) {
        Bytes uid = bytes.slice(offset);
        return (CASCADE_TAG ^ uid.get(0) ^ uid.get(1) ^ uid.get(2)) == uid.get(3)
                && (uid.get(4) ^ uid.get(5) ^ uid.get(6) ^ uid.get(7)) == uid.get(8);
    }
}
