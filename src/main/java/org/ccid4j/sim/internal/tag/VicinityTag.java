package org.ccid4j.sim.internal.tag;

import java.util.BitSet;
import org.ccid4j.Bytes;

/** An ISO 15693 tag, the NFC Forum Type 5 tag. A request is flags, command, the UID if addressed, and parameters. */
final class VicinityTag extends Tag {
    private static final int INVENTORY = 0x01;
    private static final int READ = 0x20;
    private static final int WRITE = 0x21;
    private static final int LOCK = 0x22;
    private static final int READ_MULTIPLE = 0x23;
    private static final int WRITE_MULTIPLE = 0x24;
    private static final int SELECT = 0x25;
    private static final int RESET_TO_READY = 0x26;
    private static final int SYSTEM_INFO = 0x2B;
    private static final int SECURITY_STATUS = 0x2C;

    private static final int INVENTORY_FLAG = 0x04;
    private static final int ADDRESSED_FLAG = 0x20;
    private static final int OPTION_FLAG = 0x40;

    private static final int NOT_SUPPORTED = 0x01;
    private static final int NOT_RECOGNISED = 0x02;
    private static final int NO_SUCH_BLOCK = 0x10;
    private static final int ALREADY_LOCKED = 0x11;
    private static final int LOCKED = 0x12;

    private static final int BLOCK = 4;
    private static final int UID_LENGTH = 8;
    private static final Answer DONE = Answer.of(Bytes.of(0));

    private final BitSet locked = new BitSet();
    private final boolean writesMultiple;

    VicinityTag(Bytes uid, int blocks, int pcscName, boolean writesMultiple) {
        super(
                Identity.of(Technology.ISO_15693, Identity.sized(uid, UID_LENGTH), Bytes.of(0), pcscName),
                new Memory(blocks, BLOCK));
        this.writesMultiple = writesMultiple;
    }

    @Override
    int latencyMicros() {
        return 321;
    }

    @Override
    Answer answer(Bytes frame) {
        if (frame.length() < 2) {
            return Answer.SILENCE;
        }
        int flags = frame.get(0);
        int code = frame.get(1);
        Bytes uid = identity().uid();
        if ((flags & INVENTORY_FLAG) != 0) {
            return code == INVENTORY ? done(identity().greeting().concat(uid)) : Answer.SILENCE;
        }
        Bytes address = (flags & ADDRESSED_FLAG) != 0 ? uid : Bytes.EMPTY;
        if (!frame.slice(2).startsWith(address)) {
            return Answer.SILENCE;
        }
        Bytes data = frame.slice(2 + address.length());
        return switch (code) {
            case SELECT, RESET_TO_READY -> DONE;
            case SYSTEM_INFO ->
                done(Bytes.of(0x0F).concat(uid).concat(Bytes.of(0, 0, memory.blockCount() - 1, BLOCK - 1, 0x01)));
            case READ, WRITE, LOCK, READ_MULTIPLE, SECURITY_STATUS -> access(code, flags, data);
            case WRITE_MULTIPLE -> writesMultiple ? access(code, flags, data) : error(NOT_SUPPORTED);
            default -> error(NOT_SUPPORTED);
        };
    }

    private Answer access(int code, int flags, Bytes parameters) {
        int header = code == READ || code == WRITE || code == LOCK ? 1 : 2;
        if (parameters.length() < header) {
            return error(NOT_RECOGNISED);
        }
        int first = parameters.get(0);
        int count = header == 1 ? 1 : parameters.get(1) + 1;
        boolean writing = code == WRITE || code == WRITE_MULTIPLE;
        if (parameters.length() - header != (writing ? count * BLOCK : 0)) {
            return error(NOT_RECOGNISED);
        }
        if (first + count > memory.blockCount()) {
            return error(NO_SUCH_BLOCK);
        }
        if (!writing && code != LOCK) {
            return read(first, count, code == SECURITY_STATUS || (flags & OPTION_FLAG) != 0, code != SECURITY_STATUS);
        }
        if (!locked.get(first, first + count).isEmpty()) {
            return error(writing ? LOCKED : ALREADY_LOCKED);
        }
        // Locking programs the EEPROM too, and takes as long.
        memory.set(first, parameters.slice(header));
        locked.set(first, code == LOCK);
        return DONE;
    }

    private Answer read(int first, int count, boolean withStatus, boolean withData) {
        Bytes result = Bytes.EMPTY;
        for (int block = first; block < first + count; block++) {
            result = result.concat(withStatus ? Bytes.of(locked.get(block) ? 1 : 0) : Bytes.EMPTY)
                    .concat(withData ? memory.block(block) : Bytes.EMPTY);
        }
        return done(result);
    }

    private static Answer done(Bytes data) {
        return Answer.of(Bytes.of(0).concat(data));
    }

    private static Answer error(int code) {
        return Answer.of(Bytes.of(1, code));
    }
}
