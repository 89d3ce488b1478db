package org.ccid4j.usb.internal;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbInterface;

/** Gets a device's descriptors and strings into the form of {@link UsbDeviceInfo} (USB 2.0, sections 9.4.3 and 9.6). */
public final class Descriptors {
    /** Stands for the first configuration of a device that has no active one. */
    public static final int UNCONFIGURED = -1;

    private static final int STANDARD_IN = 0x80;
    private static final int GET_DESCRIPTOR = 6;
    private static final int DEVICE = 1;
    private static final int CONFIGURATION = 2;
    private static final int STRING = 3;

    private static final int I_MANUFACTURER = 14;
    private static final int I_SERIAL_NUMBER = 16;
    private static final int CONFIGURATION_COUNT = 17;
    private static final int CONFIGURATION_HEAD_SIZE = 9;
    private static final int TOTAL_LENGTH = 2;
    private static final int CONFIGURATION_VALUE = 5;
    private static final int STRING_HEAD_SIZE = 2;
    private static final int MAX_STRING_SIZE = 255;
    private static final int CCID_DESCRIPTOR_SIZE = 54;
    /** Linux's limits for a configuration that user space reads, and for their number. */
    private static final int MAX_CONFIGURATION_SIZE = 4096;

    private static final int MAX_CONFIGURATIONS = 8;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);

    /** Runs a control transfer, as {@link UsbConnection#control} does. */
    public interface ControlPipe {
        int control(ControlRequest request, byte[] data, Duration timeout) throws ReaderException;
    }

    private final ControlPipe pipe;
    private final Deadline deadline = Deadline.after(TIME_LIMIT);

    /** All requests together get 5 s. */
    public Descriptors(ControlPipe pipe) {
        this.pipe = pipe;
    }

    /** Asks the device for everything; {@code configuration} is the value of the active one. */
    public UsbDeviceInfo read(String portPath, int address, int configuration) throws ReaderException {
        Bytes all = getWhole(DEVICE, 0, UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE);
        int count = Math.max(1, Math.min(all.get(CONFIGURATION_COUNT), MAX_CONFIGURATIONS));
        for (int i = 0; i < count; i++) {
            int length = word(getWhole(CONFIGURATION, i, CONFIGURATION_HEAD_SIZE), TOTAL_LENGTH);
            all = all.concat(get(CONFIGURATION, i, 0, Math.min(length, MAX_CONFIGURATION_SIZE)));
        }
        return withStrings(new UsbDeviceInfo(portPath, address, active(all, configuration), Map.of()));
    }

    /** Adds the strings of a device that may be a reader. One that it will not give is left out. */
    public UsbDeviceInfo withStrings(UsbDeviceInfo device) throws ReaderException {
        Map<Integer, String> strings = new HashMap<>();
        Set<Integer> indexes = stringIndexes(device);
        Bytes languages = indexes.isEmpty() ? Bytes.EMPTY : string(0, 0);
        if (languages.length() >= Short.BYTES) {
            for (int index : indexes) {
                strings.put(index, new String(string(index, word(languages, 0)).toArray(), UTF_16LE).trim());
            }
        }
        return new UsbDeviceInfo(device.portPath(), device.address(), device.descriptors(), strings);
    }

    /** Whether it has a descriptor of the size of CCID's, which vendor-class readers have too. */
    public static boolean mayBeReader(UsbDeviceInfo device) {
        return !readerInterfaces(device).isEmpty();
    }

    /** Cuts a device descriptor with every configuration behind it down to the configuration of that value. */
    public static Bytes active(Bytes all, int configuration) throws MalformedDataException {
        int offset = UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE;
        while (offset + CONFIGURATION_HEAD_SIZE <= all.length()) {
            int end = Math.min(
                    all.length(), offset + Math.max(word(all, offset + TOTAL_LENGTH), CONFIGURATION_HEAD_SIZE));
            if (configuration == UNCONFIGURED || configuration == all.get(offset + CONFIGURATION_VALUE)) {
                return all.slice(0, UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE).concat(all.slice(offset, end));
            }
            offset = end;
        }
        throw new MalformedDataException("The descriptors lack the active configuration", all);
    }

    /** bConfigurationValue, of descriptors that {@link #active} gave. */
    public static int configurationValue(UsbDeviceInfo device) {
        return device.descriptors().get(UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE + CONFIGURATION_VALUE);
    }

    private static List<UsbInterface> readerInterfaces(UsbDeviceInfo device) {
        try {
            List<UsbInterface> interfaces = new ArrayList<>(UsbInterface.listOf(device));
            interfaces.removeIf(each ->
                    each.extraDescriptors().stream().noneMatch(extra -> extra.length() == CCID_DESCRIPTOR_SIZE));
            return interfaces;
        } catch (MalformedDataException reportedByTheDriver) {
            return List.of();
        }
    }

    private static Set<Integer> stringIndexes(UsbDeviceInfo device) {
        Set<Integer> indexes = new TreeSet<>();
        for (UsbInterface each : readerInterfaces(device)) {
            indexes.add(each.nameIndex());
            for (int offset = I_MANUFACTURER; offset <= I_SERIAL_NUMBER; offset++) {
                indexes.add(device.descriptors().get(offset));
            }
        }
        indexes.remove(0);
        return indexes;
    }

    private Bytes string(int index, int language) throws ReaderException {
        try {
            Bytes descriptor = deadline.hasPassed() ? Bytes.EMPTY : get(STRING, index, language, MAX_STRING_SIZE);
            int length = descriptor.isEmpty() ? 0 : Math.min(descriptor.get(0), descriptor.length()) & ~1;
            return length < STRING_HEAD_SIZE ? Bytes.EMPTY : descriptor.slice(STRING_HEAD_SIZE, length);
        } catch (ReaderGoneException | ReaderClosedException | ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException refused) {
            return Bytes.EMPTY;
        }
    }

    private Bytes getWhole(int type, int index, int length) throws ReaderException {
        Bytes descriptor = get(type, index, 0, length);
        if (descriptor.length() < length) {
            throw new MalformedDataException(
                    "A descriptor has " + descriptor.length() + " of " + length + " bytes", descriptor);
        }
        return descriptor;
    }

    private Bytes get(int type, int index, int language, int length) throws ReaderException {
        byte[] buffer = new byte[length];
        ControlRequest request = new ControlRequest(STANDARD_IN, GET_DESCRIPTOR, type << 8 | index, language);
        return Bytes.copyOfRange(buffer, 0, pipe.control(request, buffer, deadline.remaining()));
    }

    private static int word(Bytes bytes, int offset) {
        return bytes.get(offset) | bytes.get(offset + 1) << 8;
    }
}
