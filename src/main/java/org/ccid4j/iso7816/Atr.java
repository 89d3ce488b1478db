package org.ccid4j.iso7816;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** A card's answer to reset (ISO 7816-3, section 8), or the one that a contactless reader makes up for it. */
public final class Atr {
    private static final int MAX_LENGTH = 33;
    private static final int DIRECT = 0x3B;
    private static final int INVERSE = 0x3F;
    private static final int NOT_SENT = -1;
    private static final int TA = 0;
    private static final int TB = 1;
    private static final int TC = 2;
    private static final int TD = 3;
    private static final int LOW_NIBBLE = 0x0F;

    /** T=15 is no protocol: it introduces more global bytes. */
    private static final int GLOBAL_BYTES = 15;

    private final Bytes bytes;
    private final List<int[]> groups = new ArrayList<>();
    private final Bytes historicalBytes;
    private final @Nullable String defect;

    private Atr(Bytes bytes) {
        this.bytes = bytes;
        int start = readGroups();
        int end = start + (bytes.length() < 2 ? 0 : bytes.get(1) & LOW_NIBBLE);
        historicalBytes = bytes.slice(Math.min(start, bytes.length()), Math.min(end, bytes.length()));
        defect = findDefect(bytes, end, announcesChecksum());
    }

    /** Reads as much as is there. Cards with a faulty ATR exist and work, so this never fails; see {@link #defect()}. */
    public static Atr lenient(Bytes bytes) {
        return new Atr(bytes);
    }

    /** Reads an ATR that must be sound. */
    public static Atr parse(Bytes bytes) throws MalformedDataException {
        Atr atr = new Atr(bytes);
        if (atr.defect != null) {
            throw new MalformedDataException("The ATR is faulty: " + atr.defect, bytes);
        }
        return atr;
    }

    public Bytes bytes() {
        return bytes;
    }

    /** What breaks the standard, if anything does. */
    public Optional<String> defect() {
        return Optional.ofNullable(defect);
    }

    public boolean isInverseConvention() {
        return !bytes.isEmpty() && bytes.get(0) == INVERSE;
    }

    /** Interface byte TA of a group; the first group is 1. */
    public OptionalInt ta(int group) {
        return interfaceByte(group, TA);
    }

    /** Interface byte TB of a group; the first group is 1. */
    public OptionalInt tb(int group) {
        return interfaceByte(group, TB);
    }

    /** Interface byte TC of a group; the first group is 1. */
    public OptionalInt tc(int group) {
        return interfaceByte(group, TC);
    }

    /** Interface byte TD of a group; the first group is 1. Its low nibble names the protocol of the next group. */
    public OptionalInt td(int group) {
        return interfaceByte(group, TD);
    }

    /** Which of T=0 and T=1 the card offers, its default first. In specific mode that is only the one in TA2. */
    public List<Protocol> protocols() {
        Set<Integer> numbers = new LinkedHashSet<>();
        for (int group = 1; td(group).isPresent(); group++) {
            numbers.add(ta(2).orElse(td(group).getAsInt()) & LOW_NIBBLE);
        }
        numbers.remove(GLOBAL_BYTES);
        List<Protocol> offered = new ArrayList<>();
        for (int number : numbers.isEmpty() ? Set.of(0) : numbers) {
            if (number <= 1) {
                offered.add(number == 0 ? Protocol.T0 : Protocol.T1);
            }
        }
        return List.copyOf(offered);
    }

    public Bytes historicalBytes() {
        return historicalBytes;
    }

    /** Whether this has the form that PC/SC part 3 gives contactless cards: 3B 8n 80 01. */
    public boolean isContactless() {
        return bytes.length() > 4 && bytes.get(1) >> 4 == 0x8 && bytes.get(2) == 0x80 && bytes.get(3) == 0x01;
    }

    /** The standard and name by which PC/SC part 3 announces a memory tag. */
    public Optional<StorageCard> storageCard() {
        return isContactless() ? StorageCard.find(historicalBytes) : Optional.empty();
    }

    /** Such as "MIFARE Classic 1K" or "ISO 14443-4 card"; empty for a contact card, whose ATR names nothing. */
    public Optional<String> cardName() {
        if (!isContactless()) {
            return Optional.empty();
        }
        return Optional.of(storageCard().map(StorageCard::name).orElseGet(() -> CardNames.ofOther(historicalBytes)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Atr that && bytes.equals(that.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return bytes.toString();
    }

    private OptionalInt interfaceByte(int group, int letter) {
        int value = group < 1 || group > groups.size() ? NOT_SENT : groups.get(group - 1)[letter];
        return value == NOT_SENT ? OptionalInt.empty() : OptionalInt.of(value);
    }

    /** Returns the offset of the historical bytes, which lies beyond the end of a truncated ATR. */
    private int readGroups() {
        int offset = 2;
        int indicator = bytes.length() < 2 ? NOT_SENT : bytes.get(1);
        while (indicator != NOT_SENT && offset <= MAX_LENGTH) {
            int[] group = {NOT_SENT, NOT_SENT, NOT_SENT, NOT_SENT};
            for (int letter = TA; letter <= TD; letter++) {
                if ((indicator & (0x10 << letter)) != 0) {
                    group[letter] = offset < bytes.length() ? bytes.get(offset) : NOT_SENT;
                    offset++;
                }
            }
            groups.add(group);
            indicator = group[TD];
        }
        return offset;
    }

    /** TCK is there unless T=0 is all that the ATR speaks of. */
    private boolean announcesChecksum() {
        for (int[] group : groups) {
            if (group[TD] != NOT_SENT && (group[TD] & LOW_NIBBLE) != 0) {
                return true;
            }
        }
        return false;
    }

    private static @Nullable String findDefect(Bytes bytes, int historicalEnd, boolean hasChecksum) {
        int length = bytes.length();
        if (length < 2 || length > MAX_LENGTH) {
            return "its length is " + length + ", not 2 to " + MAX_LENGTH + " bytes";
        }
        if (bytes.get(0) != DIRECT && bytes.get(0) != INVERSE) {
            return "TS is " + Text.hex(bytes.get(0), 2) + ", not 3B or 3F";
        }
        int announced = historicalEnd + (hasChecksum ? 1 : 0);
        if (hasChecksum && length == historicalEnd) {
            return "the check byte TCK is missing";
        }
        if (length != announced) {
            return "it has " + length + " bytes, but announces " + announced;
        }
        int checksum = 0;
        for (int i = 1; i < historicalEnd; i++) {
            checksum ^= bytes.get(i);
        }
        if (hasChecksum && checksum != bytes.get(historicalEnd)) {
            return "TCK is " + Text.hex(bytes.get(historicalEnd), 2) + ", but the bytes give " + Text.hex(checksum, 2);
        }
        return null;
    }
}
