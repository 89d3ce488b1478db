package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** A MIFARE Ultralight (datasheet MF0ICU1), and what its successors inherit: pages, OTP bits and the first lock bytes. */
public class UltralightTag extends Tag {
    public static final int READ = 0x30;
    public static final int WRITE = 0xA2;
    public static final int PAGE = 4;

    static final int PCSC_NAME = 0x0003;
    static final int STATIC_PAGES = 16;
    static final Answer REFUSED = Answer.nak(0x00);

    private static final int COMPATIBILITY_WRITE = 0xA0;
    private static final int LOCK_PAGE = 2;
    private static final int OTP_PAGE = 3;
    private static final int PAGES_IN_READ = 4;
    private static final int CASCADE_TAG = 0x88;
    private static final int INTERNAL = 0x48;

    /** The lock bits that each of the three block-locking bits freezes. */
    private static final int[] FROZEN = {0x0008, 0x03F0, 0xFC00};

    UltralightTag(Bytes uid, int pages, int pcscName) {
        super(Identity.typeA(Identity.sized(uid, 7), 0x04, 0x00, Bytes.EMPTY, pcscName), new Memory(pages, PAGE));
        Bytes head = uid.slice(0, 3);
        Bytes tail = uid.slice(3);
        memory.set(0, head.concat(Bytes.of(CASCADE_TAG ^ Wire.xor(head))));
        memory.set(1, tail.concat(Bytes.of(Wire.xor(tail), INTERNAL)));
    }

    /** Answers a command that the first Ultralight lacks. */
    Answer answerOther(Bytes frame) {
        return Answer.SILENCE;
    }

    /** The first page that cannot be read now. Reads roll over to page 0 there. */
    int readLimit() {
        return memory.blockCount();
    }

    /** Whether a page holds a password, and reads as zeros. */
    boolean isSecret(int page) {
        return false;
    }

    /** Whether something other than the first lock bytes bars a write. */
    boolean isProtected(int page) {
        return false;
    }

    /** Programs a page from 4 on that may be written. */
    boolean program(int page, Bytes data) {
        memory.set(page, data);
        return true;
    }

    @Override
    Answer answer(Bytes frame) {
        Answer answer =
                switch (frame.get(0)) {
                    case READ -> frame.length() == 2 ? read(frame.get(1)) : REFUSED;
                    case WRITE -> frame.length() == 2 + PAGE ? write(frame) : REFUSED;
                    case COMPATIBILITY_WRITE -> frame.length() == 2 + 4 * PAGE ? write(frame) : REFUSED;
                    default -> answerOther(frame);
                };
        return answer.succeeded() ? answer : fallIdle(answer);
    }

    /** What a dump lacks could not be read from the original, and cannot be read here. */
    final int readablePages() {
        int limit = readLimit();
        for (int page = 0; page < limit; page++) {
            if (!memory.isKnown(page, 0, PAGE) && !isSecret(page)) {
                return page;
            }
        }
        return limit;
    }

    final Bytes shown(int page) {
        return isSecret(page) ? Wire.zeros(PAGE) : memory.block(page);
    }

    private Answer read(int first) {
        int limit = readablePages();
        if (first >= limit) {
            return REFUSED;
        }
        Bytes data = Bytes.EMPTY;
        for (int i = 0; i < PAGES_IN_READ; i++) {
            data = data.concat(shown((first + i) % limit));
        }
        return Answer.of(data);
    }

    private Answer write(Bytes frame) {
        int page = frame.get(1);
        Bytes data = frame.slice(2, 2 + PAGE);
        int locks = Wire.le16(memory.block(LOCK_PAGE), 2);
        boolean locked = page >= OTP_PAGE && page < STATIC_PAGES && (locks >> page & 1) != 0;
        if (page < LOCK_PAGE || page >= memory.blockCount() || locked || isProtected(page)) {
            return REFUSED;
        }
        if (page == LOCK_PAGE) {
            memory.or(page, 2, Wire.le16(Wire.le16(data, 2) & ~frozen(locks)));
        } else if (page == OTP_PAGE) {
            memory.or(page, 0, data);
        } else if (!program(page, data)) {
            return REFUSED;
        }
        return Answer.ACK;
    }

    private static int frozen(int locks) {
        int frozen = 0;
        for (int bit = 0; bit < FROZEN.length; bit++) {
            frozen |= (locks >> bit & 1) * FROZEN[bit];
        }
        return frozen;
    }
}
