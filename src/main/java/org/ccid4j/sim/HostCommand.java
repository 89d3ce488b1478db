package org.ccid4j.sim;

import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/**
 * A CCID command as a simulated reader received it (CCID 1.1, section 6.1).
 *
 * @param interfaceNumber the USB interface that it came to
 * @param message all of it, the ten bytes of the header included
 */
public record HostCommand(int interfaceNumber, Bytes message) {
    static final int HEADER = 10;

    public HostCommand {
        if (message.length() < HEADER) {
            throw new IllegalArgumentException("a CCID message has at least 10 bytes, not " + message.length());
        }
    }

    /** bMessageType, such as 0x6F for XfrBlock and 0x6B for Escape. */
    public int type() {
        return message.get(0);
    }

    public int slot() {
        return message.get(5);
    }

    public int sequence() {
        return message.get(6);
    }

    /** What follows the header, such as the APDU. */
    public Bytes data() {
        return message.slice(HEADER);
    }

    long declaredLength() {
        return Integer.toUnsignedLong(Wire.le32(message, 1));
    }

    /** The first byte that is specific to the type, such as bPowerSelect or bProtocolNum. */
    int option() {
        return message.get(7);
    }

    int levelParameter() {
        return Wire.le16(message, 8);
    }
}
