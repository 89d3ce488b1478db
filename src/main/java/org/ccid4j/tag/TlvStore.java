package org.ccid4j.tag;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.internal.NdefTlv;

/** The NDEF TLV of a {@link TlvArea}, or the place where one can start. */
final class TlvStore implements NdefStore {
    private final TlvImage image;
    private final TlvArea area;
    private final int start;
    private final TlvArea.Value value;
    private final boolean writable;

    TlvStore(TlvImage image, TlvArea area, int start, TlvArea.Value value, boolean writable) {
        this.image = image;
        this.area = area;
        this.start = start;
        this.value = value;
        this.writable = writable;
    }

    @Override
    public int capacity() {
        return NdefTlv.capacity(area.spaceFrom(start));
    }

    @Override
    public boolean writable() {
        return writable;
    }

    @Override
    public void checkUnlocked() throws ReaderException {
        image.checkWritable(area.load(start, 2)[1]);
    }

    @Override
    public int length() {
        return value.length();
    }

    @Override
    public Bytes read() throws ReaderException {
        // A short message behind a long length field can overrun the area though it is within the capacity.
        int[] addresses = area.load(value.address(), Math.min(value.length(), area.spaceFrom(value.address())));
        byte[] message = new byte[addresses.length];
        for (int i = 0; i < message.length; i++) {
            message[i] = (byte) image.get(addresses[i]);
        }
        return Bytes.of(message);
    }

    /**
     * The first byte of the length is the switch. While it is zero the tag is empty whatever follows, so the other two
     * bytes of a long length count as data, and it does not matter which units they fall into.
     */
    @Override
    public List<Step> planWrite(Bytes message) throws ReaderException {
        Bytes tlv = NdefTlv.encode(message);
        int[] addresses = area.load(start, Math.min(tlv.length(), area.spaceFrom(start)));
        if (holds(addresses, tlv)) {
            return List.of();
        }
        int lengthAddress = addresses[1];
        image.set(lengthAddress, 0);
        image.set(start, NdefTlv.TYPE);
        image.flushEndingAt(start);
        for (int i = 1; i < addresses.length; i++) {
            image.set(addresses[i], tlv.get(i));
        }
        image.flushEndingAt(lengthAddress);
        return image.plan();
    }

    private boolean holds(int[] addresses, Bytes tlv) throws ReaderException {
        for (int i = 0; i < addresses.length; i++) {
            if (image.get(addresses[i]) != tlv.get(i)) {
                return false;
            }
        }
        return true;
    }
}
