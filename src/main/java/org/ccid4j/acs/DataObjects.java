package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.StatusWordException;

/** The BER-TLV objects in a reply to a PC/SC part 3 command. */
final class DataObjects {
    private static final int STATUS = 0xC0;
    private static final int STATUS_SIZE = 3;
    private static final int SUCCESS = 0x9000;
    private static final int TWO_BYTE_TAG = 0x1F;
    private static final int LONG_LENGTH = 0x80;
    private static final int MAX_LENGTH_BYTES = 2;

    private final Bytes reply;
    private final List<Item> items;

    private record Item(int tag, Bytes value) {}

    private DataObjects(Bytes reply, List<Item> items) {
        this.reply = reply;
        this.items = items;
    }

    /** One object, with a tag of one or two bytes and a value of at most 255. */
    static Bytes encode(int tag, Bytes value) {
        Bytes head = tag > 0xFF ? Bytes.of(tag >> 8, tag & 0xFF) : Bytes.of(tag);
        int length = value.length();
        return head.concat(length < LONG_LENGTH ? Bytes.of(length) : Bytes.of(LONG_LENGTH + 1, length))
                .concat(value);
    }

    /**
     * The objects of a reply that reports success, both in its status word and in its status object.
     *
     * @param action names the command and the reader in an error
     */
    static DataObjects ofSuccess(Bytes reply, String action) throws ReaderException {
        if (reply.length() < 2) {
            throw new MalformedDataException(action + " got a reply with no status word", reply);
        }
        ResponseApdu response = ResponseApdu.parse(reply);
        if (!response.isSuccess()) {
            throw failure(action, response.statusWord());
        }
        List<Item> items = split(response.data())
                .orElseThrow(() -> new MalformedDataException(action + " got broken data objects", reply));
        for (Item item : items) {
            if (item.tag() != STATUS) {
                continue;
            }
            if (item.value().length() != STATUS_SIZE) {
                throw new MalformedDataException(action + " got a status object of the wrong size", reply);
            }
            int status = item.value().get(1) << 8 | item.value().get(2);
            if (status != SUCCESS) {
                throw failure(action, status);
            }
        }
        return new DataObjects(reply, items);
    }

    /** The value of the first object with this tag. */
    Optional<Bytes> find(int tag) {
        for (Item item : items) {
            if (item.tag() == tag) {
                return Optional.of(item.value());
            }
        }
        return Optional.empty();
    }

    /** The first byte of that value, or 0 if there is none. */
    int firstByte(int tag) {
        Bytes value = find(tag).orElse(Bytes.EMPTY);
        return value.isEmpty() ? 0 : value.get(0);
    }

    Bytes reply() {
        return reply;
    }

    private static Optional<List<Item>> split(Bytes data) {
        List<Item> items = new ArrayList<>();
        int at = 0;
        while (at < data.length()) {
            int tagSize = (data.get(at) & TWO_BYTE_TAG) == TWO_BYTE_TAG ? 2 : 1;
            if (at + tagSize >= data.length()) {
                return Optional.empty();
            }
            int tag = number(data, at, tagSize);
            at += tagSize;
            int length = data.get(at++);
            if (length >= LONG_LENGTH) {
                int size = length - LONG_LENGTH;
                if (size == 0 || size > MAX_LENGTH_BYTES || at + size > data.length()) {
                    return Optional.empty();
                }
                length = number(data, at, size);
                at += size;
            }
            if (at + length > data.length()) {
                return Optional.empty();
            }
            items.add(new Item(tag, data.slice(at, at + length)));
            at += length;
        }
        return Optional.of(items);
    }

    private static int number(Bytes data, int at, int size) {
        return size == 1 ? data.get(at) : data.get(at) << 8 | data.get(at + 1);
    }

    private static StatusWordException failure(String action, int status) {
        String meaning =
                switch (status) {
                    case 0x6282 -> "the information is not available";
                    case 0x6301 -> "another part of the command failed";
                    case 0x6400 -> "the reader's radio did not answer";
                    case TransparentSession.NO_ANSWER -> "no card answered";
                    case 0x6700 -> "wrong length";
                    case 0x6A80 -> "wrong value";
                    case 0x6A81 -> "not supported";
                    default -> "no cause given";
                };
        return new StatusWordException(
                action + " failed with status " + Text.hex(status, 4) + " (" + meaning + ")", status);
    }
}
