package org.ccid4j.iso7816;

import java.util.Optional;
import org.ccid4j.Bytes;

/**
 * A memory tag as PC/SC part 3 announces it in an ATR. Readers disagree on the standard byte, so go by the name.
 *
 * @param standard the byte SS, such as 0x03 for ISO 14443 A, part 3
 * @param nameCode the two name bytes, such as 0x0001 for MIFARE Classic 1K
 */
public record StorageCard(int standard, int nameCode) {
    /** Category, application identifier tag and length, and the registered identifier of the PC/SC workgroup. */
    private static final Bytes PREFIX = Bytes.of(0x80, 0x4F, 0x0C, 0xA0, 0x00, 0x00, 0x03, 0x06);

    static Optional<StorageCard> find(Bytes historicalBytes) {
        int at = PREFIX.length();
        if (!historicalBytes.startsWith(PREFIX) || historicalBytes.length() < at + 3) {
            return Optional.empty();
        }
        int nameCode = historicalBytes.get(at + 1) << 8 | historicalBytes.get(at + 2);
        return Optional.of(new StorageCard(historicalBytes.get(at), nameCode));
    }

    /** Such as "MIFARE Classic 1K". A code that has no name is shown in hex. */
    public String name() {
        return CardNames.ofStorageCard(standard, nameCode);
    }

    /** Such as "ISO 14443 A, part 3". A code that has no name is shown in hex. */
    public String standardName() {
        return CardNames.ofStandard(standard);
    }
}
