package org.ccid4j.usb.trace.internal;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.ccid4j.Bytes;
import org.ccid4j.usb.ControlRequest;
import org.ccid4j.usb.UsbDeviceInfo;

/**
 * The GET_DESCRIPTOR requests by which a host meets a device (USB 2.0, section 9.4.3). A trace starts with made-up ones,
 * since Wireshark, the decoder and the replay all learn from them what the device is.
 */
public final class Enumeration {
    private static final int STANDARD_IN = 0x80;
    private static final int GET_DESCRIPTOR = 6;
    private static final int DEVICE = 1;
    private static final int CONFIGURATION = 2;
    private static final int STRING = 3;
    private static final int US_ENGLISH = 0x0409;
    private static final int MAX_STRING_CHARACTERS = 126;
    private static final int STRING_HEAD_SIZE = 2;
    private static final int CONFIGURATION_HEAD_SIZE = 9;

    private final UsbEvent.Address address;
    private final Map<Integer, String> strings = new HashMap<>();
    private String portPath = "";
    private boolean knowsPort;
    private Bytes device = Bytes.EMPTY;
    private Bytes configuration = Bytes.EMPTY;

    public Enumeration(UsbEvent.Address address) {
        this.address = address;
    }

    static void write(UsbDeviceInfo info, DeviceLog log) {
        int split = UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE;
        write(
                log,
                PortTag.encode(info.portPath()),
                DEVICE,
                0,
                info.descriptors().slice(0, split));
        write(log, log.nextId(), CONFIGURATION, 0, info.descriptors().slice(split));
        for (Map.Entry<Integer, String> string : new TreeMap<>(info.strings()).entrySet()) {
            String text = string.getValue();
            if (string.getKey() != 0 && !text.isEmpty()) {
                byte[] units = text.substring(0, Math.min(text.length(), MAX_STRING_CHARACTERS))
                        .getBytes(UTF_16LE);
                Bytes descriptor =
                        Bytes.of(STRING_HEAD_SIZE + units.length, STRING).concat(Bytes.of(units));
                write(log, log.nextId(), STRING, string.getKey(), descriptor);
            }
        }
    }

    private static void write(DeviceLog log, long id, int type, int index, Bytes descriptor) {
        ControlRequest request =
                new ControlRequest(STANDARD_IN, GET_DESCRIPTOR, type << 8 | index, type == STRING ? US_ENGLISH : 0);
        log.startControl(id, request, descriptor.length(), Bytes.EMPTY);
        log.endControl(id, request, 0, descriptor.length(), descriptor);
    }

    /** Learns from one control transfer. Returns whether it gave a whole configuration. */
    public boolean learn(UsbEvent start, UsbEvent end) {
        Bytes setup = start.setup();
        Bytes data = end.data();
        if (!setup.startsWith(Bytes.of(STANDARD_IN, GET_DESCRIPTOR)) || end.failed() || data.isEmpty()) {
            return false;
        }
        int index = setup.get(2);
        int type = setup.get(3);
        if (type == DEVICE && data.length() >= UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE) {
            Bytes described = data.slice(0, UsbDeviceInfo.DEVICE_DESCRIPTOR_SIZE);
            if (!described.equals(device)) {
                configuration = Bytes.EMPTY;
                strings.clear();
            }
            device = described;
            portPath = PortTag.decode(start.id(), address);
            knowsPort = PortTag.isIn(start.id());
        } else if (type == STRING && index != 0 && data.length() > STRING_HEAD_SIZE) {
            int length = Math.max(STRING_HEAD_SIZE, Math.min(data.get(0), data.length()) & ~1);
            strings.put(index, new String(data.slice(STRING_HEAD_SIZE, length).toArray(), UTF_16LE));
        } else if (type == CONFIGURATION && index == 0 && data.length() > CONFIGURATION_HEAD_SIZE) {
            configuration = data;
            return !device.isEmpty();
        }
        return false;
    }

    /** Whether the port path of {@link #info()} is the real one, which only a trace of ours holds. */
    public boolean knowsPort() {
        return knowsPort;
    }

    /** The device, once both of its main descriptors have been seen. */
    public Optional<UsbDeviceInfo> info() {
        return device.isEmpty() || configuration.isEmpty()
                ? Optional.empty()
                : Optional.of(new UsbDeviceInfo(portPath, address.number(), device.concat(configuration), strings));
    }
}
