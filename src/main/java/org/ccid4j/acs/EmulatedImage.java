package org.ccid4j.acs;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.acs.TagEmulator.Kind;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.internal.NdefTlv;
import org.ccid4j.ndef.internal.Type3Attributes;

/** An NDEF message as it lies in the memory of an emulated tag, and back. */
final class EmulatedImage {
    private static final int PAGE = 4;
    private static final int NDEF_MAGIC = 0xE1;
    private static final int AREA_UNIT = 8;
    private static final int NULL_TLV = 0x00;

    /** Version 1.0, 1,952 bytes, open for reading and writing: the container of the manual's example. */
    private static final Bytes CAPABILITY_CONTAINER = Bytes.of(NDEF_MAGIC, 0x10, 0xF4, 0x00);

    /** The reader's own default: one block a command, nine for data. */
    private static final Type3Attributes FELICA =
            new Type3Attributes(Type3Attributes.VERSION_1_0, 1, 1, 9, false, true, 0);

    private EmulatedImage() {}

    static int capacity(Kind kind) {
        return kind == Kind.FELICA ? FELICA.capacity() : NdefTlv.capacity(AREA_UNIT * CAPABILITY_CONTAINER.get(2));
    }

    /** What to write from offset 0, in whole pages or blocks. */
    static Bytes of(Kind kind, NdefMessage message) {
        Bytes encoded = message.isEmpty() ? Bytes.EMPTY : message.encode();
        if (encoded.length() > capacity(kind)) {
            throw new IllegalArgumentException("the message takes " + encoded.length() + " bytes, but the emulated "
                    + (kind == Kind.FELICA ? "FeliCa" : "Type 2 tag") + " holds at most " + capacity(kind));
        }
        return kind == Kind.FELICA
                ? padded(FELICA.holding(encoded.length()).encode().concat(encoded), Type3Attributes.BLOCK_SIZE)
                : padded(CAPABILITY_CONTAINER.concat(NdefTlv.encode(encoded)), PAGE);
    }

    /** The message in the whole {@code memory} of a tag; empty if that is not formatted. */
    static Optional<NdefMessage> message(Kind kind, Bytes memory) throws MalformedDataException {
        Optional<Bytes> encoded = kind == Kind.FELICA ? inFelica(memory) : inType2(memory);
        if (!encoded.isPresent()) {
            return Optional.empty();
        }
        return Optional.of(encoded.get().isEmpty() ? NdefMessage.EMPTY : NdefMessage.decode(encoded.get()));
    }

    private static Optional<Bytes> inFelica(Bytes memory) throws MalformedDataException {
        Bytes block = memory.slice(0, Type3Attributes.BLOCK_SIZE);
        if (block.get(0) >> 4 != Type3Attributes.VERSION_1_0 >> 4) {
            return Optional.empty();
        }
        Type3Attributes attributes = Type3Attributes.decode(block);
        if (attributes.writing()) {
            throw new MalformedDataException("A write to the emulated FeliCa has not ended", block);
        }
        return Optional.of(part(memory, block.length(), attributes.length()));
    }

    private static Optional<Bytes> inType2(Bytes memory) throws MalformedDataException {
        int at = memory.get(0) == NDEF_MAGIC ? PAGE : memory.length();
        while (at < memory.length() && memory.get(at) != NdefTlv.TERMINATOR) {
            int type = memory.get(at++);
            if (type == NULL_TLV) {
                continue;
            }
            int length = part(memory, at++, 1).get(0);
            if (length == NdefTlv.LONG_FORM) {
                Bytes field = part(memory, at, 2);
                length = field.get(0) << 8 | field.get(1);
                at += 2;
            }
            if (type == NdefTlv.TYPE) {
                return Optional.of(part(memory, at, length));
            }
            at += length;
        }
        return Optional.empty();
    }

    private static Bytes part(Bytes memory, int offset, int length) throws MalformedDataException {
        if (offset + length > memory.length()) {
            throw new MalformedDataException(
                    "The emulated tag announces " + length + " bytes at offset " + offset + ", past its end", memory);
        }
        return memory.slice(offset, offset + length);
    }

    private static Bytes padded(Bytes data, int unit) {
        return data.concat(Bytes.of(new byte[(unit - data.length() % unit) % unit]));
    }
}
