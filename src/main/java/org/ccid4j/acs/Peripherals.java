package org.ccid4j.acs;

import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** The commands of class E0 that mean the same on the ACR1222L and the ACR1552U. */
final class Peripherals {
    private static final int FIRMWARE_VERSION = 0x18;
    private static final int SERIAL_NUMBER = 0x33;

    private Peripherals() {}

    static Bytes firmwareVersion(ReaderChannel channel) throws ReaderException {
        return channel.peripheral("Reading the firmware version", FIRMWARE_VERSION, Bytes.EMPTY, 1);
    }

    static String serialNumber(ReaderChannel channel) throws ReaderException {
        Bytes serial = channel.peripheral("Reading the serial number", SERIAL_NUMBER, Bytes.EMPTY, 1);
        return Replies.text(serial).orElse(serial.toString());
    }
}
