package org.ccid4j.usb.usbip;

import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.ccid4j.internal.Text;

/** Where a USB/IP server listens. */
record Server(String host, int port) {
    private static final int DEFAULT_PORT = 3240;
    private static final int MAX_PORT = 0xFFFF;
    private static final String IPV6 = "[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*(?:%[\\w.-]+)?";
    private static final Pattern HOST_AND_PORT = Pattern.compile("(?:([\\w.-]+)|\\[(" + IPV6 + ")])(?::(\\d{1,5}))?");

    static Server parse(String text) {
        String trimmed = text.trim();
        if (trimmed.matches(IPV6)) {
            return new Server(trimmed, DEFAULT_PORT);
        }
        Matcher parts = HOST_AND_PORT.matcher(trimmed);
        if (parts.matches()) {
            int port = parts.group(3) == null ? DEFAULT_PORT : Integer.parseInt(parts.group(3));
            if (port > 0 && port <= MAX_PORT) {
                return new Server(parts.group(1) == null ? parts.group(2) : parts.group(1), port);
            }
        }
        throw new IllegalArgumentException("'" + Text.printable(text) + "' is no USB/IP server. Give HOST, HOST:PORT or"
                + " [IPV6]:PORT, with a port from 1 to 65535");
    }

    /** Looks the name up anew, since a server may move while a program runs. */
    InetSocketAddress resolve() {
        return new InetSocketAddress(host, port);
    }

    @Override
    public String toString() {
        return "USB/IP server " + (host.indexOf(':') < 0 ? host : "[" + host + "]") + ":" + port;
    }
}
