package org.ccid4j.reader;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.ccid4j.NoReaderException;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.UsbDeviceInfo;

/** Picks readers by port path, serial number, USB ID or part of the name, in that order of precedence. */
final class Selector {
    private Selector() {}

    /** All of {@code readers} if {@code selector} is empty. */
    static List<ReaderInfo> matches(List<ReaderInfo> readers, String selector) {
        String wanted = selector.trim().toLowerCase(Locale.ROOT);
        if (wanted.isEmpty()) {
            return readers;
        }
        List<ReaderInfo> exact = new ArrayList<>();
        List<ReaderInfo> byName = new ArrayList<>();
        for (ReaderInfo reader : readers) {
            UsbDeviceInfo usb = reader.usb();
            if (usb.portPath().equalsIgnoreCase(wanted)) {
                return List.of(reader);
            }
            if (usb.serial().orElse("").equalsIgnoreCase(wanted) || usb.usbId().equalsIgnoreCase(wanted)) {
                exact.add(reader);
            } else if (contains(reader.name(), wanted)
                    || contains(reader.model().orElse(""), wanted)) {
                byName.add(reader);
            }
        }
        return exact.isEmpty() ? byName : exact;
    }

    static ReaderInfo one(List<ReaderInfo> readers, String selector) throws ReaderException {
        List<ReaderInfo> matches = matches(readers, selector);
        if (matches.size() == 1) {
            return matches.get(0);
        }
        if (readers.isEmpty()) {
            throw new NoReaderException("No reader found. Plug one in; in a container, pass /dev/bus/usb through.");
        }
        String quoted = "'" + Text.printable(selector) + "'";
        if (matches.isEmpty()) {
            throw new NoReaderException("No reader fits " + quoted + ". Attached:" + list(readers));
        }
        throw new AmbiguousReaderException(
                matches.size() + " readers " + (selector.isEmpty() ? "are attached" : "fit " + quoted)
                        + ". Choose one by its port path:" + list(matches));
    }

    private static boolean contains(String name, String part) {
        return name.toLowerCase(Locale.ROOT).contains(part);
    }

    private static String list(List<ReaderInfo> readers) {
        StringBuilder lines = new StringBuilder();
        for (ReaderInfo reader : readers) {
            lines.append("\n  ")
                    .append(reader.portPath())
                    .append("  ")
                    .append(reader.usb().usbId())
                    .append("  ")
                    .append(reader.name());
        }
        return lines.toString();
    }
}
