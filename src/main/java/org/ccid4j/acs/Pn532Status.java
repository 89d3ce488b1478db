package org.ccid4j.acs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The answer to the PN532's GetGeneralStatus (ACR122U manual, section 7.5).
 *
 * @param lastError of the chip's latest command
 * @param externalField whether another device's RF field is present
 * @param targets the tags that the chip has selected
 */
public record Pn532Status(Optional<Pn532Error> lastError, boolean externalField, List<Target> targets) {
    private static final int HEADER = 3;
    private static final int TARGET_SIZE = 4;
    private static final int FASTEST_RATE_CODE = 2;
    private static final int BASE_KILOBITS = 106;

    /** How a tag and the chip talk. */
    public enum Modulation {
        /** Also MIFARE, and passive NFC at 106 kbit/s. */
        ISO14443,
        /** Also passive NFC at 212 and 424 kbit/s. */
        FELICA,
        /** Active NFC, where both sides make a field. */
        ACTIVE,
        /** Topaz and Jewel. */
        TOPAZ
    }

    /**
     * A selected tag.
     *
     * @param number its logical number, from 1
     * @param receiveKilobits kbit/s from the tag: 106, 212 or 424
     * @param sendKilobits kbit/s to the tag
     * @param modulation its family
     */
    public record Target(int number, int receiveKilobits, int sendKilobits, Modulation modulation) {}

    public Pn532Status {
        targets = List.copyOf(targets);
    }

    static Optional<Pn532Status> parse(Bytes data) {
        if (data.length() < HEADER || data.length() < HEADER + data.get(2) * TARGET_SIZE) {
            return Optional.empty();
        }
        List<Target> targets = new ArrayList<>();
        for (int at = HEADER; targets.size() < data.get(2); at += TARGET_SIZE) {
            Modulation modulation = modulation(data.get(at + 3));
            if (modulation == null || Math.max(data.get(at + 1), data.get(at + 2)) > FASTEST_RATE_CODE) {
                return Optional.empty();
            }
            targets.add(new Target(
                    data.get(at), BASE_KILOBITS << data.get(at + 1), BASE_KILOBITS << data.get(at + 2), modulation));
        }
        return Optional.of(new Pn532Status(Pn532Error.of(data.get(0)), data.get(1) != 0, targets));
    }

    private static @Nullable Modulation modulation(int code) {
        return switch (code) {
            case 0x00 -> Modulation.ISO14443;
            case 0x01 -> Modulation.ACTIVE;
            case 0x02 -> Modulation.TOPAZ;
            case 0x10 -> Modulation.FELICA;
            default -> null;
        };
    }
}
