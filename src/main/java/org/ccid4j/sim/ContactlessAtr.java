package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Identity;
import org.ccid4j.sim.internal.tag.Technology;

/** The ATRs that readers make up for contactless cards (PC/SC part 3, section 3.1.3.2.3). */
final class ContactlessAtr {
    private static final Bytes STORAGE_PREFIX = Bytes.hex("804F0CA000000306");
    private static final int ISO_14443A_3 = 0x03;

    private ContactlessAtr() {}

    static Bytes ofLayer4(Model model, Identity card) {
        if (card.technology() == Technology.TYPE_B) {
            return atr(
                    model == Model.ACR122U
                            ? card.greeting()
                            : card.greeting().slice(5).concat(Bytes.of(0)));
        }
        Bytes ats = card.ats();
        return atr(model == Model.ACR122U ? ats : ats.slice(2 + Integer.bitCount(ats.get(1) & 0x70)));
    }

    static Bytes ofStorage(Model model, RfSettings rf, Identity card) {
        boolean modern = model == Model.ACR1552U;
        int name = card.pcscName();
        return switch (card.technology()) {
            case TOPAZ -> modern ? storage(0x02, name) : storage(ISO_14443A_3, 0xF004);
            case FELICA_212, FELICA_424 ->
                modern
                        ? storage(0x11, name)
                        : storage(ISO_14443A_3, rf.polled.contains(Technology.FELICA_212) ? 0xF011 : 0xF012);
            case ISO_15693 -> storage(0x0B, name);
            case SRI -> storage(0x06, name);
            case PICOPASS_14443B -> storage(rf.polled.contains(Technology.PICOPASS_14443B) ? 0x06 : 0x0A, name);
            default -> storage(ISO_14443A_3, modern && rf.finerNames ? name : nameOfSak(card.sak()));
        };
    }

    private static int nameOfSak(int sak) {
        return switch (sak) {
            case 0x08 -> 0x0001;
            case 0x18 -> 0x0002;
            case 0x00 -> 0x0003;
            case 0x09 -> 0x0026;
            default -> 0xFF00 | sak;
        };
    }

    private static Bytes storage(int standard, int name) {
        return atr(STORAGE_PREFIX
                .concat(Bytes.of(standard))
                .concat(Wire.be16(name))
                .concat(Wire.zeros(4)));
    }

    private static Bytes atr(Bytes historical) {
        Bytes body = Bytes.of(0x80 | historical.length(), 0x80, 0x01).concat(historical);
        return Bytes.of(0x3B).concat(body).concat(Bytes.of(Wire.xor(body)));
    }
}
