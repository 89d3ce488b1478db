package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Identity;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.Technology;

/** How a PN532 finds a passive target, and what it tells of it (InListPassiveTarget). */
final class Pn532Targets {
    private static final int TYPE_A = 0;
    private static final int FELICA_212 = 1;
    private static final int FELICA_424 = 2;
    private static final int TYPE_B = 3;
    private static final int JEWEL = 4;
    private static final int FELICA_POLLING_LENGTH = 5;

    private Pn532Targets() {}

    static boolean supports(Technology technology) {
        return technology == Technology.TYPE_A
                || technology == Technology.TYPE_B
                || technology == Technology.FELICA_212
                || technology == Technology.TOPAZ;
    }

    static Bytes defaultInitiatorData(int modulation) {
        return modulation == FELICA_212 || modulation == FELICA_424 ? Bytes.hex("00FFFF0100") : Bytes.EMPTY;
    }

    /** Selects the tag and gives its target data; empty if it does not answer this request. */
    static Bytes activate(Tag tag, int modulation, Bytes initiatorData, boolean automaticRats) {
        Identity card = tag.identity();
        boolean answers =
                switch (card.technology()) {
                    case TYPE_A -> modulation == TYPE_A && isAddressed(card.uid(), initiatorData);
                    case FELICA_212 ->
                        (modulation == FELICA_212 || modulation == FELICA_424)
                                && initiatorData.length() == FELICA_POLLING_LENGTH;
                    case TYPE_B -> modulation == TYPE_B;
                    case TOPAZ -> modulation == JEWEL;
                    default -> false;
                };
        // Only a request that names the UID wakes a tag from its sleep.
        if (!answers || (tag.isHalted() && (modulation != TYPE_A || initiatorData.isEmpty()))) {
            return Bytes.EMPTY;
        }
        tag.select();
        return switch (modulation) {
            case TYPE_A ->
                Wire.reversed(card.greeting())
                        .concat(Bytes.of(card.sak(), card.uid().length()))
                        .concat(card.uid())
                        .concat(automaticRats ? card.ats() : Bytes.EMPTY);
            case TYPE_B -> card.greeting().concat(Bytes.of(1, 1));
            case JEWEL -> Wire.reversed(card.greeting()).concat(card.uid());
            default ->
                tag.exchange(Bytes.of(1 + FELICA_POLLING_LENGTH).concat(initiatorData))
                        .data();
        };
    }

    /** The host names a longer UID with its cascade tags. */
    private static boolean isAddressed(Bytes uid, Bytes named) {
        Bytes cascaded = Bytes.EMPTY;
        Bytes rest = uid;
        for (; rest.length() > 4; rest = rest.slice(3)) {
            cascaded = cascaded.concat(Bytes.of(0x88)).concat(rest.slice(0, 3));
        }
        return named.isEmpty() || named.equals(cascaded.concat(rest));
    }
}
