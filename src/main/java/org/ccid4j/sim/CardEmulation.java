package org.ccid4j.sim;

import java.util.Arrays;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/** The ACR1552U as a tag (manual 1.05, sections 6.1.13 and 6.1.14), from the host's side and from a phone's. */
final class CardEmulation {
    // P1 in the high byte, P2 in the low one.
    private static final int ENTER = 0x0040;
    private static final int MEMORY = 0x0060;
    private static final int EXTENDED_MEMORY = 0x0160;
    private static final int SET_UID = 0x0061;
    private static final int SET_IDM = 0x0064;
    private static final int SET_LOCK = 0x0065;
    private static final int GET_STATUS = 0x0069;
    private static final int DISCOVERY = 0x006A;

    private static final int READER = 0x00;
    private static final int TYPE_2 = 0x02;
    private static final int FELICA = 0x03;
    private static final int READ = 0x00;
    private static final int WRITE = 0x01;

    private static final int DETECTED_AND_ACTIVATED = 0x21;
    private static final int WAS_WRITTEN = 0x02;
    private static final int WAS_READ_COMPLETELY = 0x0C;
    private static final int WAS_REMOVED = 0x10;

    private static final int TYPE_2_HEADER = 12;
    private static final int TYPE_2_SERIAL = 4;
    private static final Bytes FELICA_MAKER = Bytes.of(0x03, 0x88);

    private final byte[] type2 = Arrays.copyOf(Bytes.hex("08 5A 1E 55").toArray(), 2000);
    private final byte[] felica =
            Arrays.copyOf(Bytes.hex("10 01 01 0009 00000000 00 01 000000 001C").toArray(), 160);
    private Bytes idmTail = Bytes.hex("00 00 00 00 15 52");
    private int mode = READER;
    private int locks;
    private int status;

    /** The data of the reply, or null for a command that is unknown or malformed. */
    @Nullable
    Bytes execute(int code, Bytes data) {
        int length = data.length();
        if (code == SET_UID && length == TYPE_2_SERIAL - 1) {
            data.copyTo(type2, 1);
            return Apdu.OK;
        }
        if (code == SET_IDM && length == idmTail.length()) {
            idmTail = data;
            return data;
        }
        if (code == SET_LOCK && length == 1) {
            locks = data.get(0) & 0x03;
            return Bytes.of(locks);
        }
        return switch (code) {
            case ENTER -> length == 3 && Wire.be16(data, 1) == 0 ? enter(data.get(0)) : null;
            case MEMORY -> length >= 4 ? access(data, startOfData(data.get(1)) + data.get(2), data.slice(3)) : null;
            case EXTENDED_MEMORY ->
                length >= 5 && data.get(1) == TYPE_2 ? access(data, Wire.be16(data, 2), data.slice(4)) : null;
            case GET_STATUS -> length == 0 ? Bytes.of(status) : null;
            case DISCOVERY -> length == 1 && (data.get(0) == READER || isTag(data.get(0))) ? data : null;
            default -> null;
        };
    }

    void powerCycle() {
        mode = READER;
        status = 0;
    }

    boolean isActive() {
        return mode != READER;
    }

    boolean isFelica() {
        return mode == FELICA;
    }

    Bytes uid() {
        return isFelica() ? FELICA_MAKER.concat(idmTail) : Bytes.copyOfRange(type2, 0, TYPE_2_SERIAL);
    }

    Bytes readOverTheAir() {
        status |= DETECTED_AND_ACTIVATED | WAS_READ_COMPLETELY | WAS_REMOVED;
        return Bytes.of(memory(mode)).slice(startOfData(mode));
    }

    boolean writeOverTheAir(int offset, Bytes data) {
        int size = memory(mode).length - startOfData(mode);
        if (offset < 0 || offset > size - data.length()) {
            throw new IllegalArgumentException(
                    data.length() + " bytes at offset " + offset + " do not fit the tag's " + size + " bytes");
        }
        status |= DETECTED_AND_ACTIVATED | WAS_REMOVED;
        if ((locks >> (isFelica() ? 1 : 0) & 1) != 0) {
            return false;
        }
        data.copyTo(memory(mode), startOfData(mode) + offset);
        status |= WAS_WRITTEN;
        return true;
    }

    /** One emulation cannot follow another without reader mode in between. */
    private @Nullable Bytes enter(int wanted) {
        if (isTag(wanted) && isActive() && wanted != mode) {
            return null;
        }
        mode = isTag(wanted) ? wanted : READER;
        status = 0;
        return Bytes.of(wanted, 0, 0);
    }

    /** {@code head} starts with the operation and the kind of tag; {@code tail} is the length and any data. */
    private @Nullable Bytes access(Bytes head, int offset, Bytes tail) {
        int kind = head.get(1);
        int length = tail.get(0);
        Bytes data = tail.slice(1);
        if (!isTag(kind) || offset + length > memory(kind).length) {
            return null;
        }
        if (head.get(0) == READ && data.isEmpty()) {
            return Bytes.copyOfRange(memory(kind), offset, offset + length);
        }
        if (head.get(0) != WRITE || data.length() != length || offset < startOfData(kind)) {
            return null;
        }
        data.copyTo(memory(kind), offset);
        return Bytes.of(length).concat(Apdu.OK);
    }

    private byte[] memory(int kind) {
        return kind == FELICA ? felica : type2;
    }

    private static int startOfData(int kind) {
        return kind == TYPE_2 ? TYPE_2_HEADER : 0;
    }

    private static boolean isTag(int kind) {
        return kind == TYPE_2 || kind == FELICA;
    }
}
