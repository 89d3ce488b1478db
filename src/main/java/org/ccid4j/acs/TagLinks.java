package org.ccid4j.acs;

import java.util.Set;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.reader.Card;
import org.ccid4j.tag.internal.TagLink;
import org.ccid4j.tag.internal.TagLink.Ability;

/** Picks the link that suits a reader. */
final class TagLinks {
    private static final int ACS = 0x072F;

    private TagLinks() {}

    static TagLink of(NfcReader reader, Card card) throws ReaderException {
        if (reader instanceof Acr122u) {
            return Pn532Link.ofAcr122u(card);
        }
        if (reader instanceof Acr1222l) {
            return Pn532Link.ofAcr1222l(card);
        }
        if (reader instanceof Acr1552u acr1552u) {
            return new Acr1552uLink(acr1552u, card);
        }
        boolean acs = reader.reader().info().usb().vendorId() == ACS;
        return new PcscLink(card, acs ? Set.of(Ability.VALUE_COMMANDS) : Set.of());
    }

    static void requireTagsVisible(NfcReader reader) throws NotSupportedException {
        if (reader instanceof Acr122u acr122u && acr122u.isFirstGeneration()) {
            throw new NotSupportedException("Typed tags are not possible on " + reader
                    + ": firmware 1.x shows no tags in its slot. They can be reached through its PN532.");
        }
    }
}
