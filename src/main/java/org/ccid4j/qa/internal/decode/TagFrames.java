package org.ccid4j.qa.internal.decode;

import java.util.Set;

/** Masks the secrets in frames of the tags' own protocols. The protocol is not known, so each is tried. */
final class TagFrames {
    private static final int PASSWORD = 0x1B;
    private static final int READ = 0x30;
    private static final int KEY_A = 0x60;
    private static final int KEY_B = 0x61;
    private static final int WRITE_BLOCK = 0xA0;
    private static final int WRITE_PAGE = 0xA2;
    private static final int KEY_SIZE = 6;
    private static final int CRC_SIZE = 2;
    /** DESFire's SetConfiguration, additional frame, ChangeKey and ChangeKeyEV2. */
    static final Set<Integer> DESFIRE_SECRETS = Set.of(0x5C, 0xAF, 0xC4, 0xC6);
    /** The commands of NXP and ST that present, write or use a password. */
    static final Set<Integer> ISO_15693_SECRETS = Set.of(0xB1, 0xB3, 0xB4, 0xB9, 0xBA);

    private static final int FELICA_WRITE = 0x08;
    private static final int FELICA_READ = 0x06;
    private static final int FELICA_SERVICE_COUNT = 10;
    private static final int FELICA_SHORT_ELEMENT = 0x80;
    private static final int FELICA_CARD_KEY = 0x87;

    private TagFrames() {}

    /** Whether the block to write comes in the next frame. */
    static boolean announcesData(Span frame) {
        return frame.get(0) == WRITE_BLOCK && (frame.length() == 2 || frame.length() == 2 + CRC_SIZE);
    }

    static Meaning read(Span frame, TagMemory memory) {
        int code = frame.get(0);
        int address = frame.get(1);
        String name = Meaning.join(Names.TAG_FRAMES.of(frame), felica(frame));
        if (code == PASSWORD) {
            frame.from(1).hide();
            return Meaning.secret(name);
        }
        if (code == READ) {
            return new Meaning(name, reply -> memory.maskRead(address, reply));
        }
        if (code == KEY_A || code == KEY_B) {
            frame.part(2, KEY_SIZE).hide();
        } else if (code == WRITE_BLOCK || code == WRITE_PAGE) {
            (code == WRITE_PAGE ? TagMemory.PAGES : memory).maskWrite(address, frame.from(2));
        } else if (DESFIRE_SECRETS.contains(code)) {
            frame.from(1).hide();
        } else if (ISO_15693_SECRETS.contains(address)) {
            frame.from(2).hide();
        }
        return Meaning.open(name);
    }

    private static String felica(Span frame) {
        if (frame.get(0) != frame.length() || frame.length() <= FELICA_SERVICE_COUNT) {
            return "";
        }
        if (frame.get(1) != FELICA_WRITE) {
            return frame.get(1) == FELICA_READ ? "FeliCa read" : "";
        }
        int at = FELICA_SERVICE_COUNT + 1 + 2 * frame.get(FELICA_SERVICE_COUNT);
        boolean writesKey = false;
        for (int blocks = frame.get(at++); blocks > 0; blocks--) {
            writesKey |= frame.get(at + 1) == FELICA_CARD_KEY;
            at += (frame.get(at) & FELICA_SHORT_ELEMENT) != 0 ? 2 : 3;
        }
        if (writesKey) {
            frame.from(at).hide();
        }
        return "FeliCa write";
    }
}
