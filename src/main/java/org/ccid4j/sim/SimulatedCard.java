package org.ccid4j.sim;

import java.util.Locale;
import java.util.function.UnaryOperator;
import org.ccid4j.Bytes;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** A contactless card, for {@link SimulatedReader#tap}. It belongs on one reader at a time. */
public final class SimulatedCard {
    private static final Bytes SHORT_UID = Bytes.hex("A0D98978");
    private static final Bytes LONG_UID = Bytes.hex("04525A19B21B80");

    private final Bytes uid;
    private final int storageName;
    private final @Nullable UnaryOperator<Bytes> applet;

    private SimulatedCard(Bytes uid, int storageName, @Nullable UnaryOperator<Bytes> applet) {
        this.uid = uid;
        this.storageName = storageName;
        this.applet = applet;
    }

    /**
     * A new card of a kind, such as {@code classic1k}.
     *
     * @throws IllegalArgumentException for an unknown kind; the message lists the choices
     */
    public static SimulatedCard of(String kind) {
        return switch (kind.strip().toLowerCase(Locale.ROOT)) {
            case "classic1k" -> new SimulatedCard(SHORT_UID, 1, null);
            case "classic4k" -> new SimulatedCard(SHORT_UID, 2, null);
            case "ultralight", "ntag215" -> new SimulatedCard(LONG_UID, 3, null);
            case "iso14443a" -> iso14443a(new DemoApplet()::process);
            default ->
                throw new IllegalArgumentException("Unknown simulated card '" + Text.printable(kind)
                        + "'. Choose one of: classic1k, classic4k, ultralight, ntag215, iso14443a");
        };
    }

    /**
     * An ISO 14443-4 card of type A.
     *
     * @param applet gives the response to each APDU, status word included; it must not block
     */
    public static SimulatedCard iso14443a(UnaryOperator<Bytes> applet) {
        return new SimulatedCard(LONG_UID, 0, applet);
    }

    /** A new card of this kind with another UID. */
    public SimulatedCard withUid(Bytes newUid) {
        return new SimulatedCard(newUid, storageName, applet);
    }

    public Bytes uid() {
        return uid;
    }

    int storageName() {
        return storageName;
    }

    @Nullable
    UnaryOperator<Bytes> applet() {
        return applet;
    }
}
