package org.ccid4j.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.internal.NdefTlv;

/** NFC Forum Type 2. The one-time page is the capability container: magic, version, size and access. */
final class NdefType2 implements NdefMapping, TlvMemory {
    private static final int PAGE_SIZE = UltralightChip.PAGE_SIZE;
    private static final int CONTAINER = UltralightChip.ONE_TIME_PAGE * PAGE_SIZE;
    private static final int DATA = CONTAINER + PAGE_SIZE;
    private static final int MAGIC = 0xE1;
    private static final int VERSION = 0x10;
    private static final int SIZE_UNIT = 8;
    private static final int PAGES_PER_READ = 4;

    /** More would need Sector Select. */
    private static final int ADDRESSABLE_PAGES = 256;

    private final UltralightTag tag;

    NdefType2(UltralightTag tag) {
        this.tag = tag;
    }

    /** Whatever the container claims, the area ends before the chip's lock bits and configuration. */
    @Override
    public Optional<NdefStore> find() throws ReaderException {
        return findWithin(tag.chip.userEnd());
    }

    /** A chip that has not named itself may be larger than its probe showed. */
    @Override
    public Optional<NdefStore> findToRead() throws ReaderException {
        Optional<NdefStore> found = find();
        boolean cutShort =
                found.filter(store -> store.length() > store.capacity()).isPresent();
        return cutShort && !tag.chip.isModern() ? findWithin(ADDRESSABLE_PAGES) : found;
    }

    @Override
    public Format planFormat() throws ReaderException {
        TlvImage image = new TlvImage(this, tag.chip.userEnd() * PAGE_SIZE);
        Bytes present = image.get(CONTAINER, DATA);
        Bytes container = present.get(0) == MAGIC && present.get(2) != 0
                ? present
                : Bytes.of(MAGIC, VERSION, (image.size() - DATA) / SIZE_UNIT, 0);
        if (!isWritable(container)
                || IntStream.range(0, PAGE_SIZE).anyMatch(i -> (present.get(i) & ~container.get(i)) != 0)) {
            throw tag.channel.refused(
                    FORMATTING, "the one-time bits of page 3 are " + present + ", which rules it out for good");
        }
        List<String> warnings = new ArrayList<>(NdefMapping.lossOf(image.get(DATA, image.size())));
        if (!container.equals(present)) {
            warnings.add("sets the one-time bits of page 3 to " + container + " for good");
        }
        image.set(DATA, lockControl().concat(NdefTlv.encode(Bytes.EMPTY)));
        image.flushEndingAt(DATA);
        image.set(CONTAINER, container);
        image.flushEndingAt(CONTAINER);
        return new Format(image.plan(), List.copyOf(warnings));
    }

    @Override
    public int unitSize(int address) {
        return PAGE_SIZE;
    }

    @Override
    public Bytes read(int address, int wanted) throws ReaderException {
        int page = address / PAGE_SIZE;
        int ahead = Math.min(PAGES_PER_READ, tag.blockCount() - page);
        return tag.readSome(page, Math.max(ahead, (wanted + PAGE_SIZE - 1) / PAGE_SIZE));
    }

    @Override
    public void write(int address, Bytes unit) throws ReaderException {
        tag.writeBlock(address / PAGE_SIZE, unit);
    }

    @Override
    public void checkWritable(List<Integer> addresses) throws ReaderException {
        List<Integer> pages = new ArrayList<>();
        addresses.forEach(address -> pages.add(address / PAGE_SIZE));
        List<Integer> unwritable = tag.unwritableAmong(pages);
        if (!unwritable.isEmpty()) {
            throw tag.channel.refused(
                    "Writing page " + unwritable.get(0),
                    "it is locked, or protected by a password or key. Nothing was written");
        }
    }

    private Optional<NdefStore> findWithin(int pages) throws ReaderException {
        TlvImage image = new TlvImage(this, pages * PAGE_SIZE);
        Bytes container = image.get(CONTAINER, DATA);
        if (container.get(0) != MAGIC) {
            return Optional.empty();
        }
        NdefMapping.checkVersion(tag, container.get(1) >> 4, 1);
        return new TlvArea(image, DATA, DATA + container.get(2) * SIZE_UNIT, true).findStore(isWritable(container));
    }

    private static boolean isWritable(Bytes container) {
        return (container.get(3) & 0x0F) == 0;
    }

    /** Tells a phone where the dynamic lock bits are, as the NTAG212, NTAG213 and NTAG203 do from the factory. */
    private Bytes lockControl() {
        boolean twoPagesPerBit = tag.chip.guard() == UltralightChip.Guard.PASSWORD;
        return switch (tag.chip.userEnd()) {
            case 36 -> Bytes.hex("0103 900A34");
            case 40 -> Bytes.hex(twoPagesPerBit ? "0103 A00C34" : "0103 A01044");
            default -> Bytes.EMPTY;
        };
    }
}
