package org.ccid4j.sim;

import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;

/** A contact card or a SAM, for {@link SimulatedReader#insert}. It belongs in one reader at a time. */
public final class SimulatedContactCard {
    private static final int MAX_ATR = 33;

    private final Bytes atr;
    private final Applet applet;

    private SimulatedContactCard(Bytes atr, Applet applet) {
        if (atr.length() < 2 || atr.length() > MAX_ATR) {
            throw new IllegalArgumentException("an ATR has 2 to 33 bytes, not " + atr.length());
        }
        this.atr = atr;
        this.applet = applet;
    }

    /**
     * A card that speaks the protocols of its ATR.
     *
     * @param applet gives the response to each APDU, status word included; it must not block
     */
    public static SimulatedContactCard of(Bytes atr, UnaryOperator<Bytes> applet) {
        return new SimulatedContactCard(atr, applet::apply);
    }

    /** The ACOS3 of the ACR1222L manual, appendix G. */
    public static SimulatedContactCard acos3() {
        return new SimulatedContactCard(Bytes.hex("3BBE1800004101380000010012345678019000"), new DemoApplet());
    }

    /** The ACOS6-SAM of the ACR1552U manual, section 5.2.1. It computes no cryptography. */
    public static SimulatedContactCard acos6() {
        return new SimulatedContactCard(Bytes.hex("3BBE9600004103000000000000000000029000"), new DemoApplet());
    }

    public Bytes atr() {
        return atr;
    }

    Bytes reset() {
        applet.reset();
        return atr;
    }

    Bytes process(Bytes apdu) {
        return applet.process(apdu);
    }
}
