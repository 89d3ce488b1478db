package org.ccid4j.tag;

import java.util.BitSet;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.internal.NdefTlv;

/** The data area of a tag that stores TLV blocks: a range of addresses, less those that are reserved. */
final class TlvArea {
    private static final int NULL = 0x00;
    private static final int LOCK_CONTROL = 0x01;
    private static final int MEMORY_CONTROL = 0x02;
    private static final int PROPRIETARY = 0xFD;
    private static final int CONTROL_LENGTH = 3;

    private final TlvImage image;
    private final BitSet usable = new BitSet();
    private final boolean hasControlTlvs;

    /** Where the value of a TLV starts, and its length. */
    record Value(int address, int length) {}

    /** Only Types 1 and 2 have control TLVs. An {@code end} beyond the image, as a tag may claim, is cut back. */
    TlvArea(TlvImage image, int start, int end, boolean hasControlTlvs) {
        this.image = image;
        this.hasControlTlvs = hasControlTlvs;
        usable.set(start, Math.max(start, Math.min(end, image.size())));
    }

    void reserve(int from, int to) {
        usable.clear(from, to);
    }

    /**
     * Walks to the first NDEF TLV. Where there is none, a new one can follow the last TLV, unless the walk met data
     * that is no TLV of the standard: then the area is not ours and the result is empty.
     */
    Optional<NdefStore> findStore(boolean writable) throws ReaderException {
        int address = usable.nextSetBit(0);
        int free = address;
        boolean foreign = false;
        while (address >= 0 && image.get(address) != NdefTlv.TERMINATOR) {
            int type = image.get(address);
            if (type == NULL) {
                address = skip(address, 1);
                continue;
            }
            Optional<Value> value = valueOf(address);
            if (!value.isPresent()) {
                return Optional.empty();
            }
            if (type == NdefTlv.TYPE) {
                return Optional.of(new TlvStore(image, this, address, value.get(), writable));
            }
            if (value.get().length() > spaceFrom(value.get().address())) {
                return Optional.empty();
            }
            foreign |= !obey(type, value.get()) && type != PROPRIETARY;
            address = skip(usable.nextSetBit(value.get().address()), value.get().length());
            free = address;
        }
        int place = address >= 0 ? address : free;
        if (foreign || skip(place, 1) < 0) {
            return Optional.empty();
        }
        return Optional.of(new TlvStore(image, this, place, new Value(place, 0), writable));
    }

    /** The number of usable bytes from {@code address} on. */
    int spaceFrom(int address) {
        return usable.get(address, Math.max(address, usable.length())).cardinality();
    }

    /** The first {@code count} usable addresses from {@code address} on, whose bytes are then loaded. */
    int[] load(int address, int count) throws ReaderException {
        int[] addresses = new int[count];
        for (int i = 0; i < count; i++) {
            addresses[i] = usable.nextSetBit(i == 0 ? address : addresses[i - 1] + 1);
        }
        for (int each : addresses) {
            image.load(each, Math.min(usable.nextClearBit(each), addresses[count - 1] + 1));
        }
        return addresses;
    }

    /** Empty if the area ends within the length field. */
    private Optional<Value> valueOf(int tlv) throws ReaderException {
        int first = skip(tlv, 1);
        if (first < 0) {
            return Optional.empty();
        }
        if (image.get(first) != NdefTlv.LONG_FORM) {
            return Optional.of(new Value(first + 1, image.get(first)));
        }
        int low = skip(first, 2);
        if (low < 0) {
            return Optional.empty();
        }
        return Optional.of(new Value(low + 1, (image.get(skip(first, 1)) << 8) | image.get(low)));
    }

    /** If this is a control TLV, reserves the bytes that it points at (Type 2 Tag Operation, 2.3.2 and 2.3.3). */
    private boolean obey(int type, Value value) throws ReaderException {
        if (!hasControlTlvs || value.length() != CONTROL_LENGTH || (type != LOCK_CONTROL && type != MEMORY_CONTROL)) {
            return false;
        }
        int[] fields = load(value.address(), CONTROL_LENGTH);
        int position = image.get(fields[0]);
        int size = image.get(fields[1]) == 0 ? 256 : image.get(fields[1]);
        int pageSize = 1 << (image.get(fields[2]) & 0x0F);
        int from = (position >> 4) * pageSize + (position & 0x0F);
        int to = from + (type == LOCK_CONTROL ? (size + 7) / 8 : size);
        // What has been walked is known to hold TLVs, whatever this one claims.
        int unwalked = fields[2] + 1;
        reserve(Math.max(from, unwalked), Math.max(to, unwalked));
        return true;
    }

    /** The usable address {@code count} places after {@code address}, or -1 beyond the end. */
    private int skip(int address, int count) {
        int next = address;
        for (int i = 0; i < count && next >= 0; i++) {
            next = usable.nextSetBit(next + 1);
        }
        return next;
    }
}
