package org.ccid4j.tag;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.internal.NdefTlv;

/**
 * NFC Forum Type 5, on ISO 15693. It starts with a capability container of magic, version and access, size, and features.
 * A size of 0 makes that 8 bytes long, with the size in the last two.
 */
final class NdefType5 implements NdefMapping, TlvMemory {
    private static final int MAGIC = 0xE1;
    private static final int MAGIC_OF_LARGE_TAGS = 0xE2;
    private static final int VERSION_AND_FREE_ACCESS = 0x40;
    private static final int SHORT_CONTAINER = 4;
    private static final int LONG_CONTAINER = 8;
    private static final int SIZE_UNIT = 8;

    /** The number of blocks of a tag that does not tell. */
    private static final int UNTOLD = 256;

    /** The last block of an ICODE SLIX2 is a counter. */
    private static final int SLIX2_BLOCKS = 80;

    private static final Bytes ICODE_UID_END = Bytes.hex("0104E0");

    private final Iso15693Tag tag;

    NdefType5(Iso15693Tag tag) {
        this.tag = tag;
    }

    @Override
    public Optional<NdefStore> find() throws ReaderException {
        return find(true);
    }

    @Override
    public Optional<NdefStore> findToRead() throws ReaderException {
        return find(false);
    }

    @Override
    public Format planFormat() throws ReaderException {
        TlvImage image = new TlvImage(this, existingBytes(dataBytes()));
        int units = Math.min((image.size() - SHORT_CONTAINER) / SIZE_UNIT, 0xFF);
        if (units < 1) {
            throw tag.channel.refused(FORMATTING, "only " + image.size() + " bytes of the tag can be read");
        }
        List<String> warnings = NdefMapping.lossOf(image.get(0, image.size()));
        image.set(0, Bytes.of(MAGIC, VERSION_AND_FREE_ACCESS, units, 0).concat(NdefTlv.encode(Bytes.EMPTY)));
        image.flushEndingAt(0);
        return new Format(image.plan(), warnings);
    }

    @Override
    public int unitSize(int address) {
        return tag.blockSize();
    }

    @Override
    public Bytes read(int address, int wanted) throws ReaderException {
        return tag.readSome(address / tag.blockSize(), blocksFor(wanted));
    }

    @Override
    public void write(int address, Bytes unit) throws ReaderException {
        tag.writeBlock(address / tag.blockSize(), unit);
    }

    @Override
    public void checkWritable(List<Integer> addresses) throws ReaderException {
        int first = addresses.get(0) / tag.blockSize();
        int last = addresses.get(addresses.size() - 1) / tag.blockSize();
        List<Integer> locked;
        try {
            locked = tag.lockedBlocks(first, last - first + 1);
        } catch (TagRefusedException | NotSupportedException | MalformedDataException e) {
            // The command is optional for tags, and PC/SC has none for it.
            return;
        }
        for (int block : locked) {
            if (addresses.contains(block * tag.blockSize())) {
                throw tag.channel.refused("Writing block " + block, "it is locked. Nothing was written");
            }
        }
    }

    /** Many tags count the container into the size, and so claim more than they have. */
    private Optional<NdefStore> find(boolean checkSize) throws ReaderException {
        TlvImage image = new TlvImage(this, dataBytes());
        if (image.size() < LONG_CONTAINER || (image.get(0) != MAGIC && image.get(0) != MAGIC_OF_LARGE_TAGS)) {
            return Optional.empty();
        }
        NdefMapping.checkVersion(tag, image.get(1) >> 6, 1);
        int start = image.get(2) == 0 ? LONG_CONTAINER : SHORT_CONTAINER;
        int units = start == SHORT_CONTAINER ? image.get(2) : NdefMapping.bigEndian(image.get(6, start), 0, 2);
        int end = Math.min(start + units * SIZE_UNIT, image.size());
        return new TlvArea(image, start, checkSize ? existingBytes(end) : end, false)
                .findStore((image.get(1) & 0x03) == 0);
    }

    private int dataBytes() {
        Bytes uid = tag.uid();
        boolean counter = tag.blockCount() == SLIX2_BLOCKS
                && uid.slice(Math.max(0, uid.length() - ICODE_UID_END.length())).equals(ICODE_UID_END);
        return (tag.blockCount() - (counter ? 1 : 0)) * tag.blockSize();
    }

    /** How many of the first {@code claimed} bytes the tag has. If it does not tell, bisection does. */
    private int existingBytes(int claimed) throws ReaderException {
        int missing = blocksFor(claimed) - 1;
        if (tag.blockCount() != UNTOLD || exists(missing)) {
            return claimed;
        }
        int count = 0;
        while (count < missing) {
            int middle = (count + missing) / 2;
            if (exists(middle)) {
                count = middle + 1;
            } else {
                missing = middle;
            }
        }
        return count * tag.blockSize();
    }

    private boolean exists(int block) throws ReaderException {
        try {
            tag.read(block);
            return true;
        } catch (TagRefusedException e) {
            return false;
        }
    }

    private int blocksFor(int length) {
        return (length + tag.blockSize() - 1) / tag.blockSize();
    }
}
