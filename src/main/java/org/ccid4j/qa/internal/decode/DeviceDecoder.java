package org.ccid4j.qa.internal.decode;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.Notification;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.trace.internal.Enumeration;
import org.ccid4j.usb.trace.internal.UsbEvent;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the transfers of one device. Its descriptors say which endpoints speak CCID. A capture that started too late
 * for them is judged by its content. Nothing is shown of other endpoints, which may be a keyboard's.
 */
final class DeviceDecoder {
    private static final int MAX_PENDING_CONTROLS = 8;
    private static final int MAX_SLOTS_SHOWN = 32;
    private static final Map<Bytes, String> REQUESTS = Map.of(
            Bytes.of(0x21, 0x01), "ABORT",
            Bytes.of(0xA1, 0x02), "GET_CLOCK_FREQUENCIES",
            Bytes.of(0xA1, 0x03), "GET_DATA_RATES",
            Bytes.of(0x02, 0x01), "Clear halt");

    private final Consumer<DecodedFrame> out;
    private final Enumeration enumeration;
    private final Map<Long, UsbEvent> controls = new RecentMap<>(MAX_PENDING_CONTROLS);
    private final Map<Integer, PipeDecoder> pipes = new HashMap<>();
    private final Set<Integer> interrupts = new HashSet<>();
    private boolean described;
    private @Nullable Stamp unannounced;
    private @Nullable PipeDecoder lastUsed;

    DeviceDecoder(UsbEvent.Address address, Consumer<DecodedFrame> out) {
        this.out = out;
        this.enumeration = new Enumeration(address);
    }

    void accept(Stamp stamp, UsbEvent event) {
        if (event.type() == UsbEndpoint.Type.CONTROL) {
            onControl(stamp, event);
        } else if (event.type() == UsbEndpoint.Type.BULK) {
            onBulk(stamp, event);
        } else if (event.type() == UsbEndpoint.Type.INTERRUPT && event.isIn() && !event.isStart()) {
            onInterrupt(stamp, event);
        }
    }

    void flush() {
        announce();
        pipes.values().forEach(PipeDecoder::flush);
    }

    private void onControl(Stamp stamp, UsbEvent event) {
        UsbEvent start = event.isStart() ? event : controls.remove(event.id());
        if (start == null || start.setup().isEmpty()) {
            return;
        }
        String request = pipes.isEmpty() ? null : REQUESTS.get(start.setup().slice(0, 2));
        if (event.isStart()) {
            controls.put(event.id(), event);
        } else if (enumeration.learn(start, event)) {
            describe(stamp);
        }
        if (request != null) {
            announce();
            Stamp directed = new Stamp(stamp.packet(), stamp.time(), stamp.endpoint(), event.isStart());
            String status = event.isStart() ? "" : event.failed() ? failure(event) : "ok";
            Bytes data = event.isStart() ? event.setup() : described ? event.data() : Bytes.EMPTY;
            out.accept(directed.event("Control", status, request, data.toString()));
        }
    }

    private void describe(Stamp stamp) {
        flush();
        pipes.clear();
        interrupts.clear();
        try {
            for (ReaderEndpoints reader : ReaderEndpoints.of(enumeration.info().orElseThrow())) {
                PipeDecoder pipe = new PipeDecoder(out, reader.level());
                pipes.put(reader.bulkOut(), pipe);
                pipes.put(reader.bulkIn(), pipe);
                interrupts.add(reader.interruptIn());
                unannounced = stamp;
            }
        } catch (MalformedDataException cutOrBroken) {
            pipes.clear();
        }
        described = !pipes.isEmpty();
    }

    /** Waits for the first traffic, since the device's name comes after its configuration. */
    private void announce() {
        Stamp stamp = unannounced;
        unannounced = null;
        if (stamp != null) {
            enumeration.info().ifPresent(info -> out.accept(stamp.event("Reader", "", nameOf(info), "")));
        }
    }

    private String nameOf(UsbDeviceInfo info) {
        return enumeration.knowsPort() ? info.toString() : info.product().orElse("device") + " (" + info.usbId() + ")";
    }

    private void onBulk(Stamp stamp, UsbEvent event) {
        PipeDecoder pipe = pipeOf(event);
        if (pipe == null) {
            return;
        }
        announce();
        if (event.isStart() && !event.isIn() && !event.data().isEmpty()) {
            lastUsed = pipe;
            pipe.onCommand(stamp, event.data());
        } else if (!event.isStart() && event.isIn()) {
            pipe.onReplyBytes(stamp, event.data(), event.data().length() < event.length());
        }
        if (event.failed()) {
            boolean matters = !event.wasGivenUp() || pipe.awaitsReply();
            pipe.flush();
            if (matters) {
                out.accept(stamp.event("Transfer", failure(event), "", ""));
            }
        }
    }

    private @Nullable PipeDecoder pipeOf(UsbEvent event) {
        PipeDecoder known = pipes.get(event.endpoint());
        if (known != null || described || event.data().isEmpty()) {
            return known;
        }
        if (!event.isIn() && Header.isCommand(event.data(), event.length())) {
            pipes.put(event.endpoint(), new PipeDecoder(out, null));
        } else if (event.isIn()
                && lastUsed != null
                && lastUsed.awaits(event.data())
                && Header.startsReply(event.data())) {
            pipes.put(event.endpoint(), lastUsed);
        } else if (event.isIn() && Header.startsReply(event.data())) {
            pipes.values().stream()
                    .filter(pipe -> pipe.awaits(event.data()))
                    .findFirst()
                    .ifPresent(pipe -> pipes.put(event.endpoint(), pipe));
        }
        return pipes.get(event.endpoint());
    }

    private void onInterrupt(Stamp stamp, UsbEvent event) {
        Bytes packet = event.data();
        boolean known = interrupts.contains(event.endpoint());
        if (!known && (described || pipes.isEmpty())) {
            return;
        }
        announce();
        if (known && event.failed() && !event.wasGivenUp()) {
            out.accept(stamp.event("Transfer", failure(event), "", ""));
        }
        try {
            out.accept(describe(stamp, Notification.decode(packet), packet));
            interrupts.add(event.endpoint());
        } catch (MalformedDataException noNotification) {
            if (described && !packet.isEmpty()) {
                out.accept(stamp.event("Malformed", "", "no CCID notification", packet.toString()));
            }
        }
    }

    private static DecodedFrame describe(Stamp stamp, Notification notification, Bytes packet) {
        if (notification instanceof Notification.HardwareError error) {
            String name = "slot " + error.slot() + ", code " + Text.hex(error.code(), 2);
            return stamp.event("HardwareError", "", name, packet.toString());
        }
        Notification.SlotChange change = (Notification.SlotChange) notification;
        StringJoiner states = new StringJoiner(", ");
        for (int slot = 0; slot < MAX_SLOTS_SHOWN && change.covers(slot); slot++) {
            if (slot == 0 || change.isPresent(slot) || change.hasChanged(slot)) {
                states.add("slot " + slot + (change.isPresent(slot) ? " card present" : " empty")
                        + (change.hasChanged(slot) ? " (changed)" : ""));
            }
        }
        return stamp.event("NotifySlotChange", "", states.toString(), packet.toString());
    }

    private static String failure(UsbEvent event) {
        if (event.wasGivenUp()) {
            return "no answer";
        }
        if (event.saysGone()) {
            return "unplugged";
        }
        return event.status() == UsbEvent.STALLED ? "stalled" : "bus error " + event.status();
    }
}
