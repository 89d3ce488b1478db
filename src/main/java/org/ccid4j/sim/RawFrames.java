package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;
import org.ccid4j.sim.internal.tag.Answer;
import org.ccid4j.sim.internal.tag.Identity;
import org.ccid4j.sim.internal.tag.Tag;
import org.ccid4j.sim.internal.tag.Technology;

/**
 * Frames that the host builds itself, below what a reader does for it: the CRC, type A's wake-up and anticollision, and
 * the blocks of ISO 14443-4 without chaining.
 */
final class RawFrames {
    private static final int REQA = 0x26;
    private static final int WUPA = 0x52;
    private static final int SHORT_FRAME_BITS = 7;
    private static final int FIRST_CASCADE = 0x93;
    private static final int LAST_CASCADE = 0x97;
    private static final int ANTICOLLISION = 0x20;
    private static final int SELECT = 0x70;
    private static final int CASCADE_TAG = 0x88;
    private static final int UID_INCOMPLETE = 0x04;
    private static final int RATS = 0xE0;
    private static final int I_BLOCK = 0x02;
    private static final int I_BLOCK_MASK = 0xF6;
    private static final int DESELECT = 0xC2;
    private static final int CID_FOLLOWS = 0x08;
    private static final Bytes HLTA = Bytes.of(0x50, 0x00);

    boolean addsCrc = true;
    boolean stripsCrc = true;

    /** Whether the reader wraps frames for an ISO 14443-4 card in blocks. */
    boolean addsPrologue;

    /** How long the last answer took to begin. */
    int answerMicros;

    /** @param lastBits the bits of the last byte that are sent, or 0 for all */
    Answer exchange(Tag tag, Bytes frame, int lastBits) {
        Technology technology = tag.identity().technology();
        answerMicros = 0;
        if (lastBits != 0) {
            return lastBits == SHORT_FRAME_BITS && frame.length() == 1 ? wake(tag, frame.get(0)) : Answer.SILENCE;
        }
        if (technology == Technology.TYPE_A && frame.length() == 2 && isCascade(frame, ANTICOLLISION)) {
            Bytes part = uidPart(tag, frame);
            return part.isEmpty() ? Answer.SILENCE : Answer.of(part);
        }
        Bytes payload = addsCrc ? frame : Wire.head(frame, Math.max(0, frame.length() - 2));
        if (payload.isEmpty() || (!addsCrc && !frame.equals(withCrc(technology, payload)))) {
            return Answer.SILENCE;
        }
        Answer answer = deliver(tag, payload);
        return answer.isData() && !stripsCrc ? Answer.of(withCrc(technology, answer.data())) : answer;
    }

    private static Answer wake(Tag tag, int code) {
        Technology technology = tag.identity().technology();
        boolean listens = technology == Technology.TYPE_A || technology == Technology.TOPAZ;
        return listens && (code == WUPA || (code == REQA && !tag.isHalted()))
                ? Answer.of(tag.identity().greeting())
                : Answer.SILENCE;
    }

    private Answer deliver(Tag tag, Bytes frame) {
        Identity card = tag.identity();
        if (card.speaksLayer4() && addsPrologue) {
            return timed(tag, frame);
        }
        if (card.technology() == Technology.TYPE_A && frame.equals(HLTA)) {
            tag.halt();
            return Answer.SILENCE;
        }
        if (card.technology() == Technology.TYPE_A && frame.length() > 2 && isCascade(frame, SELECT)) {
            return select(tag, frame);
        }
        return card.speaksLayer4() ? block(tag, frame) : timed(tag, frame);
    }

    private static Answer select(Tag tag, Bytes frame) {
        if (!frame.slice(2).equals(uidPart(tag, frame))) {
            return Answer.SILENCE;
        }
        if (!isLastCascade(tag, frame)) {
            return Answer.of(Bytes.of(UID_INCOMPLETE));
        }
        tag.select();
        return Answer.of(Bytes.of(tag.identity().sak()));
    }

    private Answer block(Tag tag, Bytes frame) {
        int pcb = frame.get(0);
        if (pcb == RATS && !tag.identity().ats().isEmpty()) {
            return Answer.of(tag.identity().ats());
        }
        if ((pcb & ~CID_FOLLOWS) == DESELECT) {
            tag.halt();
            return Answer.of(frame);
        }
        int prologue = (pcb & CID_FOLLOWS) != 0 ? 2 : 1;
        if ((pcb & I_BLOCK_MASK) != I_BLOCK || frame.length() <= prologue) {
            return Answer.SILENCE;
        }
        Answer answer = timed(tag, frame.slice(prologue));
        return answer.isData() ? Answer.of(frame.slice(0, prologue).concat(answer.data())) : answer;
    }

    private Answer timed(Tag tag, Bytes frame) {
        Answer answer = tag.exchange(frame);
        answerMicros = tag.answerMicros();
        return answer;
    }

    private static boolean isCascade(Bytes frame, int kind) {
        int code = frame.get(0);
        return code >= FIRST_CASCADE && code <= LAST_CASCADE && code % 2 == 1 && frame.get(1) == kind;
    }

    private static boolean isLastCascade(Tag tag, Bytes frame) {
        return uidOffset(frame) + 4 == tag.identity().uid().length();
    }

    private static int uidOffset(Bytes frame) {
        return (frame.get(0) - FIRST_CASCADE) / 2 * 3;
    }

    /** The four bytes of the frame's cascade level and their check byte; empty if the UID has no such level. */
    private static Bytes uidPart(Tag tag, Bytes frame) {
        Bytes uid = tag.identity().uid();
        int from = uidOffset(frame);
        if (from + 4 > uid.length()) {
            return Bytes.EMPTY;
        }
        Bytes part = isLastCascade(tag, frame)
                ? uid.slice(from)
                : Bytes.of(CASCADE_TAG).concat(uid.slice(from, from + 3));
        return part.concat(Bytes.of(Wire.xor(part)));
    }

    /** CRC_A and CRC_B of ISO 14443-3; ISO 15693 and Topaz use the latter. FeliCa's is not reflected. */
    private static Bytes withCrc(Technology technology, Bytes data) {
        boolean felica = technology == Technology.FELICA_212;
        boolean typeA = technology == Technology.TYPE_A;
        int crc = felica ? 0 : typeA ? 0x6363 : 0xFFFF;
        for (int i = 0; i < data.length(); i++) {
            crc ^= data.get(i) << (felica ? 8 : 0);
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = felica ? (crc << 1 ^ (crc >> 15) * 0x1021) & 0xFFFF : crc >> 1 ^ (crc & 1) * 0x8408;
            }
        }
        return data.concat(felica ? Wire.be16(crc) : Wire.le16(typeA ? crc : ~crc));
    }
}
