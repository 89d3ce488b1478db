package org.ccid4j.iso7816.internal;

import java.time.Duration;
import org.ccid4j.iso7816.Protocol;

/**
 * How long one TPDU and its answer can take if the card uses all the time that its ATR claims (ISO 7816-3, sections
 * 10.2 and 11.4.3). The reader times the card; this only tells a slow card from a reader that has stopped.
 */
public final class WaitingTimes {
    private static final int LONGEST_TPDU = 260;
    private static final int CHARACTER_BITS = 12;
    private static final int WAIT_UNIT = 960;
    private static final int BLOCK_WAIT_CYCLES = WAIT_UNIT * 372;
    private static final int START_BITS = 11;
    private static final int MARGIN_MILLIS = 1000;
    private static final int MIN_MILLIS = 3000;
    private static final Duration WITH_UNKNOWN_CLOCK = Duration.ofSeconds(60);

    private WaitingTimes() {}

    public static Duration longestExchange(LinkTerms terms, Protocol protocol, Rate rate, long clockKilohertz) {
        if (clockKilohertz == 0) {
            return WITH_UNKNOWN_CLOCK;
        }
        double etu = rate.cyclesPerBit() / clockKilohertz;
        double guard = (CHARACTER_BITS + terms.guardTime()) * etu;
        double millis;
        if (protocol == Protocol.T0) {
            double wait = (double) WAIT_UNIT
                    * terms.waitingInteger()
                    * terms.offeredRate().conversionFactor()
                    / clockKilohertz;
            double writing = (LONGEST_TPDU + 1) * guard + 6 * wait;
            double reading = 5 * guard + LONGEST_TPDU * wait;
            millis = Math.max(writing, reading);
        } else {
            double block = START_BITS * etu
                    + Math.scalb((double) BLOCK_WAIT_CYCLES, terms.blockWaitingInteger()) / clockKilohertz;
            double character = (START_BITS + (1 << terms.characterWaitingInteger())) * etu;
            millis = LONGEST_TPDU * (guard + character) + block + MARGIN_MILLIS;
        }
        return Duration.ofMillis(Math.max(MIN_MILLIS, Math.round(millis)));
    }
}
