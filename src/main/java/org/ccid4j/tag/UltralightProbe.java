package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.tag.internal.TagLink.Ability;

/** Finds out which Ultralight or NTAG is there. They all have the same ATR. */
final class UltralightProbe {
    private static final Bytes GET_VERSION = Bytes.of(0x60);
    private static final int VERSION_LENGTH = 8;
    private static final int ULTRALIGHT_C_PAGES = 44;
    private static final int NTAG203_PAGES = 42;

    /** The numbers of readable pages that chips have. */
    private static final int[] SIZES = {16, 20, 41, NTAG203_PAGES, ULTRALIGHT_C_PAGES, 45, 135, 231};

    private UltralightProbe() {}

    static UltralightChip run(TagChannel channel, boolean namedUltralightC) throws ReaderException {
        boolean frames = channel.has(Ability.TYPE_A_FRAMES);
        Bytes version = frames ? channel.typeA(GET_VERSION, VERSION_LENGTH).orElse(Bytes.EMPTY) : Bytes.EMPTY;
        Optional<UltralightChip> known = version.isEmpty() ? Optional.empty() : UltralightChip.ofVersion(version);
        if (known.isPresent()) {
            return known.get();
        }
        boolean predatesVersions = frames && version.isEmpty() && !channel.readerRefused();
        if (frames && version.isEmpty() && UltralightCipher.isSpokenOn(channel)) {
            return UltralightChip.ofSize(TagType.ULTRALIGHT_C, ULTRALIGHT_C_PAGES, version);
        }
        int pages = measure(channel);
        // Some readers give the name of the Ultralight C to all that is larger than an Ultralight.
        if (namedUltralightC && version.isEmpty() && pages <= ULTRALIGHT_C_PAGES && pages != 20 && pages != 41) {
            return UltralightChip.ofSize(TagType.ULTRALIGHT_C, ULTRALIGHT_C_PAGES, version);
        }
        TagType type = TagType.TYPE_2;
        if (predatesVersions && pages == SIZES[0]) {
            type = TagType.ULTRALIGHT;
        } else if (predatesVersions && pages == NTAG203_PAGES) {
            type = TagType.NTAG203;
        }
        return UltralightChip.ofSize(type, pages, version);
    }

    /**
     * Reads at the last page of each size in turn, until the tag refuses or goes on with page 0. Protected pages make a
     * tag seem smaller, which only widens what data writes keep away from.
     */
    private static int measure(TagChannel channel) throws ReaderException {
        int pages = SIZES[0];
        for (int size : SIZES) {
            ResponseApdu response = channel.attempt(StorageApdus.readBinary(size - 1, 4 * UltralightChip.PAGE_SIZE));
            if (!response.isSuccess()) {
                response = channel.attempt(StorageApdus.readBinary(size - 1, UltralightChip.PAGE_SIZE));
            }
            if (!response.isSuccess() || response.data().length() < UltralightChip.PAGE_SIZE) {
                break;
            }
            pages = size;
            if (UltralightPages.isPageZero(
                    response.data().slice(UltralightChip.PAGE_SIZE),
                    channel.link().uid())) {
                break;
            }
        }
        return pages;
    }
}
