package org.ccid4j.ccid;

import java.util.Optional;

/** Which piece of an APDU a message holds: wLevelParameter in a command, bChainParameter in a reply. */
public enum Chaining {
    WHOLE(0x00),
    FIRST(0x01),
    LAST(0x02),
    MIDDLE(0x03),
    /** No data: the sender asks for the other side's next piece. */
    CONTINUE(0x10);

    private static final Chaining[] ALL = values();

    final int code;

    Chaining(int code) {
        this.code = code;
    }

    static Optional<Chaining> of(int code) {
        for (Chaining chaining : ALL) {
            if (chaining.code == code) {
                return Optional.of(chaining);
            }
        }
        return Optional.empty();
    }
}
