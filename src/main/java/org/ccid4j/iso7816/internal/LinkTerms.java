package org.ccid4j.iso7816.internal;

import java.util.OptionalInt;
import java.util.function.IntFunction;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.Protocol;

/**
 * What an ATR says about talking to its card (ISO 7816-3, sections 8.3, 10.2 and 11.4). A value that is missing or
 * reserved gives the nearest one that is allowed.
 *
 * @param atr the answer to reset, which may be faulty
 */
public record LinkTerms(Atr atr) {
    private static final int MODE_IS_FIXED = 0x80;
    private static final int RATE_IS_IMPLICIT = 0x10;
    private static final int DEFAULT_WI = 10;
    private static final int DEFAULT_BWI_CWI = 0x4D;
    private static final int MAX_BWI = 9;
    private static final int FIRST_PROTOCOL_GROUP = 3;
    private static final int LOW_NIBBLE = 0x0F;

    /** The fastest rate that the card offers. */
    public Rate offeredRate() {
        return Rate.ofTa1(atr.ta(1).orElse(Rate.DEFAULT.code()));
    }

    /** The rate in force after the ATR. */
    public Rate initialRate() {
        return isSpecific() && (atr.ta(2).getAsInt() & RATE_IS_IMPLICIT) == 0 ? offeredRate() : Rate.DEFAULT;
    }

    /** Whether {@code protocol} is in force after the ATR, with no PPS. */
    public boolean startsIn(Protocol protocol) {
        int number = atr.ta(2).orElse(atr.td(1).orElse(0)) & LOW_NIBBLE;
        return protocol.number() == (number == LOW_NIBBLE ? 0 : number);
    }

    /** Whether TA2 fixes the protocol and the rate, so that the card takes no PPS. */
    public boolean isSpecific() {
        return atr.ta(2).isPresent();
    }

    /** Whether the card is in specific mode, and leaves it on a warm reset. */
    public boolean canLeaveSpecificMode() {
        return isSpecific() && (atr.ta(2).getAsInt() & MODE_IS_FIXED) == 0;
    }

    /** N, the extra guard time. */
    public int guardTime() {
        return atr.tc(1).orElse(0);
    }

    /** WI of T=0. */
    public int waitingInteger() {
        int wi = atr.tc(2).orElse(0);
        return wi == 0 ? DEFAULT_WI : wi;
    }

    /** BWI of T=1. */
    public int blockWaitingInteger() {
        return Math.min(firstForT1(atr::tb).orElse(DEFAULT_BWI_CWI) >> 4, MAX_BWI);
    }

    /** CWI of T=1. */
    public int characterWaitingInteger() {
        return firstForT1(atr::tb).orElse(DEFAULT_BWI_CWI) & LOW_NIBBLE;
    }

    /** The longest information field that the card receives. */
    public int ifsc() {
        int ifsc = firstForT1(atr::ta).orElse(0);
        return ifsc == 0 ? T1.DEFAULT_FIELD : Math.min(ifsc, T1.MAX_FIELD);
    }

    public Checksum checksum() {
        return (firstForT1(atr::tc).orElse(0) & 1) == 0 ? Checksum.LRC : Checksum.CRC;
    }

    private OptionalInt firstForT1(IntFunction<OptionalInt> letter) {
        for (int group = FIRST_PROTOCOL_GROUP; atr.td(group - 1).isPresent(); group++) {
            if ((atr.td(group - 1).getAsInt() & LOW_NIBBLE) == 1
                    && letter.apply(group).isPresent()) {
                return letter.apply(group);
            }
        }
        return OptionalInt.empty();
    }
}
