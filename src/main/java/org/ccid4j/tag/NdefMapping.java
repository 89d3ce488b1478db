package org.ccid4j.tag;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;

/** How one type of tag keeps NDEF. Nothing here changes the tag; the steps that it plans do. */
interface NdefMapping {
    String FORMATTING = "Formatting for NDEF";

    /** The commands that format a tag, and what they do that cannot be undone. */
    record Format(List<NdefStore.Step> steps, List<String> warnings) {}

    /** Empty if the tag is not formatted. */
    Optional<NdefStore> find() throws ReaderException;

    /** As {@link #find}, but it may believe a size that a write must not rely on. */
    default Optional<NdefStore> findToRead() throws ReaderException {
        return find();
    }

    /** As {@link #find}, but also empty if the tag has a damage that formatting repairs. */
    default Optional<NdefStore> findToFormat() throws ReaderException {
        return find();
    }

    /** For a tag that is not formatted. It stays so until the last step. */
    default Format planFormat() throws ReaderException {
        throw new NotSupportedException(
                FORMATTING + " is for Type 2, Type 5 and MIFARE Classic tags only. Nothing was written");
    }

    /** A new major version may lay the tag out otherwise. */
    static void checkVersion(Tag tag, int major, int latestKnown) throws NotSupportedException {
        if (major > latestKnown) {
            throw new NotSupportedException(tag + " has version " + major + " of its NDEF mapping, and ccid4j knows "
                    + "only those up to " + latestKnown);
        }
    }

    /** The warning for giving {@code area} to NDEF, unless it is blank. Factories leave 00 or FF. */
    static List<String> lossOf(Bytes area) {
        return IntStream.range(0, area.length()).allMatch(i -> area.get(i) == 0 || area.get(i) == 0xFF)
                ? List.of()
                : List.of("gives up the other data on the tag");
    }

    static int bigEndian(Bytes bytes, int offset, int length) {
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = value << 8 | bytes.get(offset + i);
        }
        return (int) Math.min(value, Integer.MAX_VALUE);
    }

    static Bytes bigEndian(int value, int length) {
        return Bytes.of(ByteBuffer.allocate(Integer.BYTES).putInt(value).array())
                .slice(Integer.BYTES - length);
    }
}
