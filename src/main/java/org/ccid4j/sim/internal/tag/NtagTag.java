package org.ccid4j.sim.internal.tag;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * An NTAG21x (datasheet NTAG213_215_216) or an Ultralight EV1 (MF0ULx1), which share their commands and their last four
 * pages. The UID and counter mirror is not simulated.
 */
final class NtagTag extends UltralightTag {
    private static final int GET_VERSION = 0x60;
    private static final int FAST_READ = 0x3A;
    private static final int READ_COUNTER = 0x39;
    private static final int PASSWORD_AUTH = 0x1B;
    private static final int READ_SIGNATURE = 0x3C;

    private static final int NTAG = 0x04;
    private static final int READ_PROTECTED = 0x80;
    private static final int CONFIGURATION_LOCKED = 0x40;
    private static final int COUNTER_ENABLED = 0x10;
    private static final int COUNTER_PROTECTED = 0x08;
    private static final int ATTEMPT_LIMIT = 0x07;
    private static final int NFC_COUNTER = 2;
    private static final int MAX_COUNT = 0xFFFFFF;
    private static final int SMALLEST = 20;
    private static final int LARGEST_WITH_FINE_LOCKS = 45;
    private static final Answer OUT_OF_ATTEMPTS = Answer.nak(0x04);

    final int[] counters = new int[3];
    Bytes signature = Wire.zeros(32);

    private final Bytes version;
    private final int configuration;
    private final int access;
    private final int password;
    private final int pack;

    /** The page of the dynamic lock bytes, which the smallest tags lack. */
    private final int dynamicLocks;

    private boolean authenticated;
    private boolean configurationLocked;
    private boolean counted;
    private int failures;

    NtagTag(Bytes uid, int pages, Bytes version) {
        super(uid, pages, PCSC_NAME);
        this.version = version;
        configuration = pages - 4;
        access = pages - 3;
        password = pages - 2;
        pack = pages - 1;
        dynamicLocks = pages > SMALLEST ? pages - 5 : -1;
        if (dynamicLocks > 0) {
            memory.set(dynamicLocks, Bytes.hex("000000BD"));
        }
        memory.set(configuration, Bytes.of(isNtag() ? 0x04 : 0x00).concat(Bytes.hex("0000FF 00050000 FFFFFFFF")));
    }

    @Override
    void endSession() {
        authenticated = false;
    }

    @Override
    void powerUp() {
        configurationLocked = has(CONFIGURATION_LOCKED);
        counted = false;
    }

    @Override
    Answer answer(Bytes frame) {
        Answer answer = super.answer(frame);
        if (!counted && answer.isData() && (frame.get(0) == READ || frame.get(0) == FAST_READ)) {
            counted = true;
            if (isNtag() && has(COUNTER_ENABLED)) {
                counters[NFC_COUNTER] = Math.min(MAX_COUNT, counters[NFC_COUNTER] + 1);
            }
        }
        return answer;
    }

    @Override
    Answer answerOther(Bytes frame) {
        int length = frame.length();
        return switch (frame.get(0)) {
            case GET_VERSION -> length == 1 ? Answer.of(version) : REFUSED;
            case FAST_READ -> length == 3 ? fastRead(frame.get(1), frame.get(2)) : REFUSED;
            case READ_COUNTER -> length == 2 ? readCounter(frame.get(1)) : REFUSED;
            case PASSWORD_AUTH -> length == 1 + PAGE ? checkPassword(frame.slice(1)) : REFUSED;
            case READ_SIGNATURE -> length == 2 ? Answer.of(signature) : REFUSED;
            default -> Answer.SILENCE;
        };
    }

    @Override
    int readLimit() {
        return has(READ_PROTECTED) ? firstProtectedPage() : memory.blockCount();
    }

    @Override
    boolean isSecret(int page) {
        return page >= password;
    }

    @Override
    boolean isProtected(int page) {
        if (page >= firstProtectedPage() || (configurationLocked && (page == configuration || page == access))) {
            return true;
        }
        if (page < STATIC_PAGES || page >= dynamicLocks) {
            return false;
        }
        int pagesPerBit = memory.blockCount() <= LARGEST_WITH_FINE_LOCKS ? 2 : 16;
        return (Wire.le16(memory.block(dynamicLocks), 0) >> ((page - STATIC_PAGES) / pagesPerBit) & 1) != 0;
    }

    @Override
    boolean program(int page, Bytes data) {
        if (page != dynamicLocks) {
            return super.program(page, data);
        }
        // Each bit of the third byte freezes two lock bits.
        int frozen = 0;
        for (int bit = 0; bit < Byte.SIZE; bit++) {
            frozen |= (memory.get(page, 2) >> bit & 1) * (0b11 << (2 * bit));
        }
        memory.or(page, 0, Wire.le16(Wire.le16(data, 0) & ~frozen).concat(data.slice(2, 3)));
        return true;
    }

    private Answer fastRead(int first, int last) {
        if (first > last || last >= readablePages()) {
            return REFUSED;
        }
        byte[] data = new byte[(last - first + 1) * PAGE];
        for (int page = first; page <= last; page++) {
            shown(page).copyTo(data, (page - first) * PAGE);
        }
        return Answer.of(Bytes.of(data));
    }

    private Answer readCounter(int number) {
        boolean readable = isNtag()
                ? number == NFC_COUNTER && has(COUNTER_ENABLED) && (authenticated || !has(COUNTER_PROTECTED))
                : number < counters.length;
        return readable ? Answer.of(Wire.le32(counters[number]).slice(0, 3)) : REFUSED;
    }

    private Answer checkPassword(Bytes given) {
        int limit = memory.get(access, 0) & ATTEMPT_LIMIT;
        if (limit != 0 && failures >= limit) {
            return OUT_OF_ATTEMPTS;
        }
        if (!memory.isKnown(password, 0, PAGE) || !given.equals(memory.block(password))) {
            failures += limit == 0 ? 0 : 1;
            return REFUSED;
        }
        failures = 0;
        authenticated = true;
        return Answer.of(memory.block(pack).slice(0, 2));
    }

    private int firstProtectedPage() {
        return authenticated ? memory.blockCount() : Math.min(memory.get(configuration, 3), memory.blockCount());
    }

    private boolean has(int accessBit) {
        return (memory.get(access, 0) & accessBit) != 0;
    }

    private boolean isNtag() {
        return version.get(2) == NTAG;
    }
}
