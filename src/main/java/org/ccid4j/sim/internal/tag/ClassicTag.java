package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.jspecify.annotations.Nullable;

/**
 * A MIFARE Classic, or a MIFARE Plus in security level 1 or 2. Keys are compared: Crypto1 is not computed. A command of
 * two phases comes as one frame, as a PN532 takes it.
 */
public final class ClassicTag extends Tag {
    public static final int KEY_A = 0x60;
    public static final int KEY_B = 0x61;
    public static final int READ = 0x30;
    public static final int WRITE = 0xA0;
    public static final int DECREMENT = 0xC0;
    public static final int INCREMENT = 0xC1;
    public static final int RESTORE = 0xC2;
    public static final int TRANSFER = 0xB0;
    public static final int BLOCK = 16;
    public static final int KEY_LENGTH = 6;

    private static final int FIRST_LARGE_BLOCK = 128;
    private static final int ACCESS_BITS = 6;
    private static final int KEY_B_OFFSET = 10;
    private static final int NONE = -1;
    private static final Answer REFUSED = Answer.nak(0x04);
    private static final Bytes TRANSPORT_TRAILER = Bytes.hex("FFFFFFFFFFFF FF078069 FFFFFFFFFFFF");
    private static final Bytes TRANSPORT_AES_KEY = Bytes.hex("FFFFFFFFFFFFFFFF FFFFFFFFFFFFFFFF");
    private static final Bytes NONCE = Bytes.hex("01200145");

    /** Whether an AES key may or must follow the Crypto1 key. */
    enum Aes {
        NONE,
        OPTIONAL,
        REQUIRED
    }

    private final Aes aes;
    private int openTrailer = NONE;
    private boolean keyB;
    private @Nullable Bytes transferBuffer;

    ClassicTag(Bytes uid, int blocks, int sak, int pcscName, Aes aes) {
        super(Identity.typeA(uid, blocks == 256 ? 0x02 : 0x04, sak, Bytes.EMPTY, pcscName), new Memory(blocks, BLOCK));
        this.aes = aes;
        Bytes serial = uid.length() == 4 ? uid.concat(Bytes.of(Wire.xor(uid))) : uid;
        memory.set(0, serial.concat(Bytes.of(sak)).concat(identity().greeting()));
        for (int block = 0; block < blocks; block = trailerOf(block) + 1) {
            memory.set(trailerOf(block), TRANSPORT_TRAILER);
        }
    }

    public static int trailerOf(int block) {
        return block | (block < FIRST_LARGE_BLOCK ? 0x03 : 0x0F);
    }

    /** The value, its inverse and the value again, then the address likewise. */
    public static Bytes valueBlock(int value, int address) {
        return Wire.le32(value)
                .concat(Wire.le32(~value))
                .concat(Wire.le32(value))
                .concat(Bytes.of(address, address ^ 0xFF, address, address ^ 0xFF));
    }

    public static boolean isValueBlock(Bytes block) {
        return block.equals(valueBlock(Wire.le32(block, 0), block.get(12)));
    }

    @Override
    void endSession() {
        openTrailer = NONE;
        transferBuffer = null;
    }

    @Override
    Answer answerAuthentication(Bytes frame) {
        endSession();
        boolean crypto1 = frame.get(0) == KEY_A || frame.get(0) == KEY_B;
        if (!crypto1 || frame.get(1) >= memory.blockCount() || frame.length() < 2 + KEY_LENGTH) {
            return fallIdle(REFUSED);
        }
        int trailer = trailerOf(frame.get(1));
        keyB = frame.get(0) == KEY_B;
        int offset = keyB ? KEY_B_OFFSET : 0;
        Bytes key = memory.block(trailer).slice(offset, offset + KEY_LENGTH);
        Bytes aesKey = frame.slice(2 + KEY_LENGTH);
        boolean aesFits = aesKey.isEmpty() ? aes != Aes.REQUIRED : aes != Aes.NONE && aesKey.equals(TRANSPORT_AES_KEY);
        if (!aesFits
                || !memory.isKnown(trailer, offset, KEY_LENGTH)
                || !frame.slice(2).startsWith(key)) {
            return fallIdle(Answer.SILENCE);
        }
        openTrailer = trailer;
        return Answer.ACK;
    }

    @Override
    Answer answer(Bytes frame) {
        if (frame.length() < 2) {
            return fallIdle(Answer.SILENCE);
        }
        int code = frame.get(0);
        int block = frame.get(1);
        Bytes data = frame.slice(2);
        if ((code == KEY_A || code == KEY_B) && data.isEmpty()) {
            return fallIdle(Answer.of(NONCE));
        }
        if (trailerOf(block) != openTrailer || !isUsable()) {
            return fallIdle(REFUSED);
        }
        Answer answer =
                switch (code) {
                    case READ -> data.isEmpty() ? read(block) : REFUSED;
                    case WRITE -> data.length() == BLOCK ? write(block, data) : REFUSED;
                    case INCREMENT, DECREMENT -> data.length() == 4 ? load(code, block, Wire.le32(data, 0)) : REFUSED;
                    case RESTORE -> load(code, block, 0);
                    case TRANSFER -> transfer(block);
                    default -> REFUSED;
                };
        return answer.succeeded() ? answer : fallIdle(answer);
    }

    /** A key B that can be read authenticates, and opens nothing. */
    private boolean isUsable() {
        Bytes trailer = trailer();
        return ClassicAccess.isConsistent(trailer)
                && !(keyB && ClassicAccess.READ_KEY_B.allows(trailer, ClassicAccess.TRAILER_GROUP, false));
    }

    private Answer read(int block) {
        if (block != openTrailer) {
            boolean readable = mayData(ClassicAccess.READ, block) && memory.isKnown(block, 0, BLOCK);
            return readable ? Answer.of(memory.block(block)) : REFUSED;
        }
        if (!mayTrailer(ClassicAccess.READ_ACCESS_BITS)) {
            return REFUSED;
        }
        Bytes hidden = Wire.zeros(KEY_LENGTH);
        Bytes shownKeyB = mayTrailer(ClassicAccess.READ_KEY_B) ? trailer().slice(KEY_B_OFFSET) : hidden;
        return Answer.of(
                hidden.concat(trailer().slice(ACCESS_BITS, KEY_B_OFFSET)).concat(shownKeyB));
    }

    private Answer write(int block, Bytes data) {
        if (block == openTrailer) {
            return writeTrailer(data);
        }
        if (block == 0 || !mayData(ClassicAccess.WRITE, block)) {
            return REFUSED;
        }
        memory.set(block, data);
        return Answer.ACK;
    }

    /** The parts that may not be written stay as they are, without a word. */
    private Answer writeTrailer(Bytes data) {
        boolean keys = mayTrailer(ClassicAccess.WRITE_KEYS);
        boolean bits = mayTrailer(ClassicAccess.WRITE_ACCESS_BITS);
        if (keys) {
            memory.set(openTrailer, data.slice(0, KEY_LENGTH));
            memory.set(openTrailer, KEY_B_OFFSET, data.slice(KEY_B_OFFSET));
        }
        if (bits) {
            memory.set(openTrailer, ACCESS_BITS, data.slice(ACCESS_BITS, KEY_B_OFFSET));
        }
        return keys || bits ? Answer.ACK : REFUSED;
    }

    private Answer load(int code, int block, int amount) {
        Bytes old = memory.block(block);
        long value = Wire.le32(old, 0) + (code == DECREMENT ? -(long) amount : amount);
        ClassicAccess access = code == INCREMENT ? ClassicAccess.INCREMENT : ClassicAccess.DECREMENT;
        if (!mayData(access, block) || !isValueBlock(old) || value != (int) value) {
            return REFUSED;
        }
        transferBuffer = valueBlock((int) value, old.get(12));
        return Answer.ACK;
    }

    private Answer transfer(int block) {
        Bytes value = transferBuffer;
        if (value == null || block == 0 || !mayData(ClassicAccess.DECREMENT, block)) {
            return REFUSED;
        }
        memory.set(block, value);
        transferBuffer = null;
        return Answer.ACK;
    }

    private boolean mayData(ClassicAccess access, int block) {
        int group = block < FIRST_LARGE_BLOCK ? block & 0x03 : (block & 0x0F) / 5;
        return block != openTrailer && access.allows(trailer(), group, keyB);
    }

    private boolean mayTrailer(ClassicAccess access) {
        return access.allows(trailer(), ClassicAccess.TRAILER_GROUP, keyB);
    }

    /** Where a dump has a key and lacks the access bits, they are those of a new card. */
    private Bytes trailer() {
        Bytes stored = memory.block(openTrailer);
        return memory.isKnown(openTrailer, ACCESS_BITS, 3)
                ? stored
                : TRANSPORT_TRAILER.slice(0, KEY_B_OFFSET).concat(stored.slice(KEY_B_OFFSET));
    }
}
