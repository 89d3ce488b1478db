package org.ccid4j.acs;

/** A speed between the ACR1552U and an ISO 14443-4 card, in kbit/s. */
public enum BitRate {
    KBPS_106(0),
    KBPS_212(1),
    KBPS_424(2),
    KBPS_848(3);

    private final int code;

    BitRate(int code) {
        this.code = code;
    }

    int code() {
        return code;
    }
}
