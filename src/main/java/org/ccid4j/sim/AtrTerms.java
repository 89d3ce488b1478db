package org.ccid4j.sim;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;

/** What a contact card's ATR commits it to (ISO 7816-3, section 8). Bytes that are missing keep their defaults. */
final class AtrTerms {
    private static final int INVERSE_CONVENTION = 0x3F;
    private static final int IMPLICIT_RATE = 0x10;
    private static final int ABSENT = -1;
    private static final List<Integer> D = List.of(0, 1, 2, 4, 8, 16, 32, 64, 12, 20);

    private final boolean inverse;
    private final List<Integer> protocols = new ArrayList<>();
    private int ta1 = LineParameters.DEFAULT_RATE;
    private int ta2 = ABSENT;
    private int guardTime;
    private int t0Waiting = 0x0A;
    private int ifsc = T1Card.DEFAULT_FIELD;
    private int t1Waiting = 0x4D;
    private boolean crc;

    AtrTerms(Bytes atr) {
        inverse = atr.get(0) == INVERSE_CONVENTION;
        int offset = 2;
        int indicator = atr.get(1);
        boolean t1GroupSeen = false;
        for (int group = 1; indicator != ABSENT; group++) {
            int[] abcd = new int[4];
            for (int i = 0; i < abcd.length; i++) {
                abcd[i] = (indicator >> (4 + i) & 1) != 0 && offset < atr.length() ? atr.get(offset++) : ABSENT;
            }
            if (group <= 2) {
                readGlobal(group, abcd[0], abcd[2]);
            } else if ((indicator & 0x0F) == 1 && !t1GroupSeen) {
                t1GroupSeen = true;
                ifsc = abcd[0] >= 1 ? Math.min(abcd[0], T1Card.MAX_FIELD) : ifsc;
                t1Waiting = or(abcd[1], t1Waiting);
                crc = (or(abcd[2], 0) & 1) != 0;
            }
            indicator = abcd[3];
            if (indicator != ABSENT && (indicator & 0x0F) <= 1) {
                protocols.add(indicator & 0x0F);
            }
        }
        if (isSpecific()) {
            protocols.clear();
            protocols.add(ta2 & 0x01);
        } else if (protocols.isEmpty()) {
            protocols.add(0);
        }
    }

    /** The protocols on offer; the first is in force after the ATR. */
    List<Integer> protocols() {
        return protocols;
    }

    /** Whether TA2 rules out a PPS. */
    boolean isSpecific() {
        return ta2 != ABSENT;
    }

    int initialRate() {
        return isSpecific() && (ta2 & IMPLICIT_RATE) == 0 ? ta1 : LineParameters.DEFAULT_RATE;
    }

    boolean accepts(int rate) {
        return rate == LineParameters.DEFAULT_RATE
                || (LineParameters.isRate(rate) && rate >> 4 == ta1 >> 4 && D.get(rate & 0x0F) <= D.get(ta1 & 0x0F));
    }

    int ifsc() {
        return ifsc;
    }

    boolean usesCrc() {
        return crc;
    }

    /** What a reader must be set to in order to talk to this card. */
    LineParameters parameters(int protocol, int rate) {
        int convention = inverse ? LineParameters.INVERSE : 0;
        if (protocol == 0) {
            return new LineParameters(0, Bytes.of(rate, convention, guardTime, t0Waiting, 0));
        }
        int flags = LineParameters.T1_FLAGS | convention | (crc ? LineParameters.CRC : 0);
        return new LineParameters(1, Bytes.of(rate, flags, guardTime, t1Waiting, 0, ifsc, 0));
    }

    private void readGlobal(int group, int ta, int tc) {
        if (group == 1) {
            ta1 = ta != ABSENT && LineParameters.isRate(ta) ? ta : ta1;
            guardTime = or(tc, guardTime);
        } else {
            ta2 = ta;
            t0Waiting = or(tc, t0Waiting);
        }
    }

    private static int or(int value, int otherwise) {
        return value == ABSENT ? otherwise : value;
    }
}
