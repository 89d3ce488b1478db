package org.ccid4j.usb.trace.internal;

import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * usbmon has no field for a port path. So a trace of ours puts it into the id of the request for the device descriptor:
 * C1 for version 1 of this convention, then a byte for each of the seven tiers of hubs that USB allows.
 */
final class PortTag {
    private static final long VERSION_1 = 0xC1;
    private static final int TIERS = 7;
    private static final Pattern PATH = Pattern.compile("([0-9]{1,4})-([0-9]{1,3}(?:\\.[0-9]{1,3}){0,6})");

    private PortTag() {}

    /** The bus of {@code portPath}; 1 if that is not of the form 1-2.3. */
    static int bus(String portPath) {
        Matcher path = PATH.matcher(portPath);
        return path.matches() ? Integer.parseInt(path.group(1)) : 1;
    }

    static long encode(String portPath) {
        Matcher path = PATH.matcher(portPath);
        String[] ports = path.matches() ? path.group(2).split("\\.", -1) : new String[0];
        long id = VERSION_1;
        for (int tier = 0; tier < TIERS; tier++) {
            id = id << Byte.SIZE | (tier < ports.length ? Integer.parseInt(ports[tier]) & 0xFF : 0);
        }
        return id;
    }

    static boolean isIn(long id) {
        return (id >>> (TIERS * Byte.SIZE)) == VERSION_1;
    }

    /** In other captures the device's number stands in for its port. */
    static String decode(long id, UsbEvent.Address device) {
        StringJoiner ports = new StringJoiner(".").setEmptyValue(String.valueOf(device.number()));
        for (int tier = TIERS - 1; tier >= 0 && isIn(id); tier--) {
            long port = (id >>> (tier * Byte.SIZE)) & 0xFF;
            if (port != 0) {
                ports.add(String.valueOf(port));
            }
        }
        return device.bus() + "-" + ports;
    }
}
