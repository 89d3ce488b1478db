package org.ccid4j.tag;

import java.util.Arrays;
import java.util.Optional;

/** The status codes of a MIFARE DESFire. */
public enum DesfireStatus {
    OK(0x00),
    NO_CHANGES(0x0C),
    OUT_OF_MEMORY(0x0E),
    ILLEGAL_COMMAND(0x1C),
    INTEGRITY_ERROR(0x1E),
    NO_SUCH_KEY(0x40),
    LENGTH_ERROR(0x7E),
    PERMISSION_DENIED(0x9D),
    PARAMETER_ERROR(0x9E),
    APPLICATION_NOT_FOUND(0xA0),
    APPLICATION_INTEGRITY_ERROR(0xA1),
    AUTHENTICATION_DELAY(0xAD),
    AUTHENTICATION_ERROR(0xAE),
    ADDITIONAL_FRAME(0xAF),
    BOUNDARY_ERROR(0xBE),
    CARD_INTEGRITY_ERROR(0xC1),
    COMMAND_ABORTED(0xCA),
    CARD_DISABLED(0xCD),
    COUNT_ERROR(0xCE),
    DUPLICATE_ERROR(0xDE),
    MEMORY_ERROR(0xEE),
    FILE_NOT_FOUND(0xF0),
    FILE_INTEGRITY_ERROR(0xF1);

    private final int code;

    DesfireStatus(int code) {
        this.code = code;
    }

    /** The status with this code, such as the {@link TagRefusedException#code()} of a refused command. */
    public static Optional<DesfireStatus> of(int code) {
        return Arrays.stream(values()).filter(status -> status.code == code).findFirst();
    }

    public int code() {
        return code;
    }
}
