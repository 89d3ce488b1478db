package org.ccid4j.smartcardio;

import java.util.Objects;
import java.util.Set;
import org.ccid4j.ccid.internal.SlotDriver;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Protocol;

/** What the argument of {@code connect} asks for. */
enum ConnectMode {
    ANY("*", SlotDriver.ANY_PROTOCOL),
    T0("T=0", Set.of(Protocol.T0)),
    T1("T=1", Set.of(Protocol.T1)),
    /** The reader, with or without a card. */
    DIRECT("direct", SlotDriver.ANY_PROTOCOL);

    /** jnasmartcardio's way to keep other processes out. They are out in any case. */
    private static final String EXCLUSIVE = "EXCLUSIVE;";

    private final String text;

    @SuppressWarnings("ImmutableEnumChecker") // Set.of gives an immutable set.
    private final Set<Protocol> protocols;

    ConnectMode(String text, Set<Protocol> protocols) {
        this.text = text;
        this.protocols = protocols;
    }

    static ConnectMode parse(String protocol) {
        Objects.requireNonNull(protocol, "protocol");
        boolean prefixed = protocol.regionMatches(true, 0, EXCLUSIVE, 0, EXCLUSIVE.length());
        String bare = prefixed ? protocol.substring(EXCLUSIVE.length()) : protocol;
        for (ConnectMode mode : values()) {
            if (mode.text.equalsIgnoreCase(bare)) {
                return mode;
            }
        }
        throw new IllegalArgumentException(
                "Unsupported protocol " + Text.printable(protocol) + "; choose *, T=0, T=1 or direct");
    }

    String text() {
        return text;
    }

    Set<Protocol> protocols() {
        return protocols;
    }
}
