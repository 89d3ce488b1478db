package org.ccid4j.sim;

import java.util.Locale;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;

/** A contact card or a SAM, for {@link SimulatedReader#insert}. It belongs in one reader at a time. */
public final class SimulatedContactCard {
    private static final int MAX_ATR = 33;

    // These three offer the rate 13 and carry "ccid4j". Those for T=1 set an IFSC of 64.
    private static final String T0_ATR = "3B1613 63636964346A";
    private static final String T1_ATR = "3B9613 81 31 4045 63636964346A 63";
    private static final String T1_CRC_ATR = "3B9613 81 71 404501 63636964346A 22";

    private static final String ACOS3_ATR = "3BBE180000 4101380000010012345678019000";
    private static final String ACOS6_ATR = "3BBE960000 4103000000000000000000029000";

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
     * A new card of a kind: {@code t0}, {@code t1} or {@code t1-crc} with an applet that echoes data, {@code acos3} or
     * {@code acos6}.
     *
     * @throws IllegalArgumentException for an unknown kind; the message lists the choices
     */
    public static SimulatedContactCard of(String kind) {
        return switch (kind.strip().toLowerCase(Locale.ROOT)) {
            case "t0" -> new SimulatedContactCard(Bytes.hex(T0_ATR), new DemoApplet());
            case "t1" -> new SimulatedContactCard(Bytes.hex(T1_ATR), new DemoApplet());
            case "t1-crc" -> new SimulatedContactCard(Bytes.hex(T1_CRC_ATR), new DemoApplet());
            case "acos3" -> acos3();
            case "acos6" -> acos6();
            default ->
                throw new IllegalArgumentException("Unknown simulated contact card '" + Text.printable(kind)
                        + "'. Choose one of: t0, t1, t1-crc, acos3, acos6");
        };
    }

    /**
     * A card that keeps to the protocols, rate, IFSC and checksum of its ATR.
     *
     * @param applet gives the response to each APDU, status word included; it must not block
     */
    public static SimulatedContactCard of(Bytes atr, UnaryOperator<Bytes> applet) {
        return new SimulatedContactCard(atr, applet::apply);
    }

    /** The ACOS3 of the ACR1222L manual, appendix G. Its issuer code is {@code ACOSTEST}. */
    public static SimulatedContactCard acos3() {
        return new SimulatedContactCard(Bytes.hex(ACOS3_ATR), new Acos3Applet());
    }

    /** The ACOS6-SAM of the ACR1552U manual, section 5.2.1. It computes no cryptography. */
    public static SimulatedContactCard acos6() {
        return new SimulatedContactCard(Bytes.hex(ACOS6_ATR), new Acos6Applet());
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
