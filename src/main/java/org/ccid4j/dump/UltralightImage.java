package org.ccid4j.dump;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.ccid4j.Bytes;

/** The memory of a MIFARE Ultralight or an NTAG, with its version, signature and counters. */
public final class UltralightImage extends TagImage {
    static final int PAGE_SIZE = 4;
    static final int MIN_PAGES = 4;
    static final int MAX_PAGES = 1024;

    private static final int MAX_COUNT = 0xFFFFFF;

    UltralightImage(Cells cells, Map<Detail, Bytes> details) {
        super(cells, details);
    }

    /** An image of 4 to 1024 pages, all unknown. */
    public static UltralightImage unknown(int pageCount) {
        if (pageCount < MIN_PAGES || pageCount > MAX_PAGES) {
            throw new IllegalArgumentException("an Ultralight or NTAG image has 4 to 1024 pages, not " + pageCount);
        }
        return new UltralightImage(Cells.unknown(pageCount * PAGE_SIZE), Map.of());
    }

    @Override
    public int blockSize() {
        return PAGE_SIZE;
    }

    /** The UID in pages 0 and 1; failing that, the one that the file gave beside them. */
    @Override
    public Optional<Bytes> uid() {
        Optional<Bytes> pages = bytes(0, 0, 2 * PAGE_SIZE);
        return pages.isPresent() ? pages.map(bytes -> bytes.slice(0, 3).concat(bytes.slice(4))) : detail(Detail.UID);
    }

    /** The tag's eight-byte answer to GET_VERSION. */
    public Optional<Bytes> version() {
        return detail(Detail.VERSION);
    }

    /** The value of counter 0, 1 or 2. An NTAG's read counter is number 2. */
    public OptionalInt counter(int number) {
        Bytes count = details.get(counterDetail(number));
        return count == null
                ? OptionalInt.empty()
                : OptionalInt.of(count.get(0) | count.get(1) << 8 | count.get(2) << 16);
    }

    @Override
    public UltralightImage with(int block, int offset, Bytes data) {
        return new UltralightImage(cellsWith(block, offset, data), details);
    }

    public UltralightImage withVersion(Bytes version) {
        return new UltralightImage(cells, detailsWith(Detail.VERSION, version));
    }

    public UltralightImage withSignature(Bytes signature) {
        return new UltralightImage(cells, detailsWith(Detail.SIGNATURE, signature));
    }

    public UltralightImage withCounter(int number, int value) {
        return new UltralightImage(cells, detailsWith(counterDetail(number), counterBytes(value)));
    }

    /** Such as "Ultralight or NTAG of 135 pages". It shows no memory, which may hold a password. */
    @Override
    public String toString() {
        return "Ultralight or NTAG of " + blockCount() + " pages";
    }

    static Bytes counterBytes(int value) {
        if (value < 0 || value > MAX_COUNT) {
            throw new IllegalArgumentException("a counter holds 0 to " + MAX_COUNT + ", not " + value);
        }
        return Bytes.of(value & 0xFF, value >> 8 & 0xFF, value >> 16);
    }

    private static Detail counterDetail(int number) {
        if (number < 0 || number >= Detail.COUNTERS.size()) {
            throw new IllegalArgumentException("counter " + number + " is outside 0 to 2");
        }
        return Detail.COUNTERS.get(number);
    }
}
