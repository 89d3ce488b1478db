package org.ccid4j.tag;

import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The memory layout of an Ultralight or NTAG. Pages 0 to 2 hold the UID and the static lock bits, page 3 one-time bits;
 * user pages follow. Beyond page 15 they end in a page of dynamic lock bits.
 *
 * @param userEnd the first page after the user's
 * @param version the answer to GET_VERSION; empty if there was none
 */
record UltralightChip(TagType type, int pageCount, int userEnd, Guard guard, Bytes version) {
    /** What the last four pages hold. */
    enum Guard {
        NONE,
        /** Two pages of configuration, the password and its acknowledge. */
        PASSWORD,
        /** The 3DES key, which cannot be read. AUTH0 and AUTH1 come before it. */
        KEY
    }

    static final int PAGE_SIZE = 4;
    static final int STATIC_LOCK_PAGE = 2;
    static final int ONE_TIME_PAGE = 3;
    static final int FIRST_USER_PAGE = 4;
    static final int STATIC_PAGES = 16;

    private static final int NXP = 0x04;
    private static final int PRODUCT_ULTRALIGHT = 0x03;
    private static final int PRODUCT_NTAG = 0x04;
    private static final int SUBTYPE_I2C = 0x05;
    private static final int LAST_SMALL_USER_END = 40;

    /** The layout that goes with a number of readable pages. */
    static UltralightChip ofSize(TagType type, int pages, Bytes version) {
        return switch (pages) {
            case 20 -> new UltralightChip(type, pages, STATIC_PAGES, Guard.PASSWORD, version);
            case 41, 45, 135, 231 -> new UltralightChip(type, pages, pages - 5, Guard.PASSWORD, version);
            case 42 -> new UltralightChip(type, pages, 40, Guard.NONE, version);
            case 44 -> new UltralightChip(type, 48, 40, Guard.KEY, version);
            default -> new UltralightChip(type, pages, pages, Guard.NONE, version);
        };
    }

    /** The version has a header, vendor, product, subtype, major and minor version, storage size and protocol. */
    static Optional<UltralightChip> ofVersion(Bytes version) {
        int product = version.get(2);
        int major = version.get(4);
        if (version.get(1) != NXP || (product != PRODUCT_ULTRALIGHT && product != PRODUCT_NTAG)) {
            return Optional.empty();
        }
        boolean ntag = product == PRODUCT_NTAG;
        if (ntag && version.get(3) == SUBTYPE_I2C) {
            // The pages that all variants have in their first sector.
            return Optional.of(new UltralightChip(TagType.NTAG_I2C, 227, 226, Guard.NONE, version));
        }
        // Major version 3 is the NTAG213 with a tamper loop.
        if (major != 1 && !(ntag && major == 3)) {
            return Optional.empty();
        }
        return Optional.ofNullable(
                switch (version.get(6)) {
                    case 0x0B -> ofSize(ntag ? TagType.NTAG210 : TagType.ULTRALIGHT_EV1, 20, version);
                    case 0x0E -> ofSize(ntag ? TagType.NTAG212 : TagType.ULTRALIGHT_EV1, 41, version);
                    case 0x0F -> ntag ? ofSize(TagType.NTAG213, 45, version) : null;
                    case 0x11 -> ntag ? ofSize(TagType.NTAG215, 135, version) : null;
                    case 0x13 -> ntag ? ofSize(TagType.NTAG216, 231, version) : null;
                    default -> null;
                });
    }

    /** Whether the chip is known to have FAST_READ and READ_SIG. */
    boolean isModern() {
        return !version.isEmpty() && type != TagType.TYPE_2;
    }

    boolean hasDynamicLocks() {
        return userEnd > STATIC_PAGES && userEnd < pageCount;
    }

    /** The first of the two pages that say what is protected. */
    int configPage() {
        return pageCount - (guard == Guard.KEY ? 6 : 4);
    }

    /** The first page that does not read as what it holds. */
    int firstSecretPage() {
        return guard == Guard.NONE ? pageCount : configPage() + 2;
    }

    @Nullable
    String roleOf(int page) {
        if (page < FIRST_USER_PAGE) {
            return List.of("the UID", "the UID", "lock bits", "one-time bits").get(page);
        }
        if (page < userEnd) {
            return null;
        }
        if (page == userEnd && hasDynamicLocks()) {
            return "lock bits";
        }
        return page >= firstSecretPage() ? "the tag's secret" : "configuration";
    }

    /** Whether {@code locks}, the page of static or of dynamic lock bits, makes a page read-only. */
    boolean locks(Bytes locks, int page) {
        if (page < STATIC_PAGES) {
            return ((locks.get(2) | locks.get(3) << 8) >> page & 1) != 0;
        }
        int offset = page - STATIC_PAGES;
        int bit;
        if (userEnd > LAST_SMALL_USER_END) {
            bit = offset / 16;
        } else if (guard == Guard.PASSWORD) {
            bit = offset / 2;
        } else {
            // Bits 0 and 4 freeze the others.
            bit = offset / 4 + (offset < 12 ? 1 : 2);
        }
        return ((locks.get(0) | locks.get(1) << 8) >> bit & 1) != 0;
    }
}
