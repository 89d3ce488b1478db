package org.ccid4j.qa.replay;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.qa.internal.decode.ReaderEndpoints;
import org.ccid4j.qa.internal.decode.RecentMap;
import org.ccid4j.usb.UsbDeviceInfo;
import org.ccid4j.usb.UsbEndpoint;
import org.ccid4j.usb.trace.internal.CaptureReader;
import org.ccid4j.usb.trace.internal.Enumeration;
import org.ccid4j.usb.trace.internal.UsbEvent;
import org.jspecify.annotations.Nullable;

/** All that a trace says of one reader, from its descriptors to its unplugging. */
final class Recording {
    private static final int MAX_PENDING_CONTROLS = 256;
    private static final int MAX_PACKETS = 1_000_000;

    private final UsbEvent.Address address;
    private final List<ReaderEndpoints> interfaces;
    private final List<Step> steps = new ArrayList<>();
    private final Map<Bytes, UsbEvent> controlAnswers = new HashMap<>();
    private final Map<Integer, Integer> lastCommandAt = new HashMap<>();
    private UsbDeviceInfo info;
    private long lastMicros;
    private boolean unplugged;

    private Recording(UsbDeviceInfo info, UsbEvent described) throws MalformedDataException {
        this.address = described.device();
        this.info = info;
        this.interfaces = ReaderEndpoints.of(info);
        this.lastMicros = described.micros();
    }

    static List<Recording> readAll(InputStream in, String name) throws IOException {
        CaptureReader capture = new CaptureReader(in, name);
        List<Recording> all = new ArrayList<>();
        Map<UsbEvent.Address, Recording> current = new HashMap<>();
        Map<UsbEvent.Address, Enumeration> enumerations = new HashMap<>();
        Map<Long, UsbEvent> controls = new RecentMap<>(MAX_PENDING_CONTROLS);
        for (UsbEvent event = capture.next(); event != null; event = capture.next()) {
            String place = Text.printable(name) + ", packet " + capture.packetNumber();
            if (capture.packetNumber() > MAX_PACKETS) {
                throw new MalformedDataException(place + ": a replay takes at most " + MAX_PACKETS + " packets");
            }
            Recording recording = current.get(event.device());
            UsbEvent start = event.isStart() ? null : controls.remove(event.id());
            try {
                if (event.isStart() && !event.setup().isEmpty()) {
                    controls.put(event.id(), event);
                } else if (start != null) {
                    Enumeration enumeration = enumerations.computeIfAbsent(event.device(), Enumeration::new);
                    Recording next = afterControl(recording, enumeration, start, event);
                    if (next != null && next != recording) {
                        current.put(event.device(), next);
                        all.add(next);
                    }
                } else if (recording != null) {
                    recording.add(capture.packetNumber(), event);
                }
            } catch (MalformedDataException e) {
                throw e.within(place);
            }
        }
        all.removeIf(recording -> recording.interfaces.isEmpty());
        if (all.isEmpty()) {
            throw new MalformedDataException(
                    Text.printable(name) + " holds the descriptors of no reader. Record it with"
                            + " --trace, or start the capture before the reader is plugged in");
        }
        return all;
    }

    /** The recording that the address belongs to now. A reader that is merely opened again keeps its own. */
    private static @Nullable Recording afterControl(
            @Nullable Recording recording, Enumeration enumeration, UsbEvent start, UsbEvent end)
            throws MalformedDataException {
        boolean configured = enumeration.learn(start, end);
        UsbDeviceInfo info = enumeration.info().orElse(null);
        boolean same = recording != null
                && info != null
                && recording.info.descriptors().equals(info.descriptors())
                && recording.info.portPath().equals(info.portPath());
        if (info != null && configured && (recording == null || !same || recording.unplugged)) {
            return new Recording(info, end);
        }
        if (recording != null && info != null && same) {
            recording.info = info;
            recording.controlAnswers.put(start.setup(), end);
        }
        return recording;
    }

    UsbDeviceInfo info() {
        return info;
    }

    UsbEvent.Address address() {
        return address;
    }

    List<Step> steps() {
        return steps;
    }

    Optional<UsbEvent> controlAnswer(Bytes setup) {
        return Optional.ofNullable(controlAnswers.get(setup));
    }

    /** The bulk OUT endpoint of the interface that has {@code endpoint}; -1 if that is no CCID interface. */
    int pipeOf(int endpoint) {
        for (ReaderEndpoints each : interfaces) {
            if (endpoint == each.bulkOut() || endpoint == each.bulkIn() || endpoint == each.interruptIn()) {
                return each.bulkOut();
            }
        }
        return -1;
    }

    private void add(long packet, UsbEvent event) throws MalformedDataException {
        int pipe = pipeOf(event.endpoint());
        boolean carriesData = event.isStart() != event.isIn();
        if (pipe < 0 || (!carriesData && !event.failed())) {
            return;
        }
        if (carriesData && event.data().length() < event.length()) {
            throw new MalformedDataException(
                    "only " + event.data().length() + " of its " + event.length() + " bytes were captured");
        }
        if (unplugged) {
            // Only the end of the command that was under way still counts.
            if (event.isStart()) {
                lastCommandAt.remove(pipe);
            }
        } else if (event.isStart()) {
            Step.Command command = new Step.Command(packet, event, new ArrayList<>());
            holdBackCrossing(command, pipe);
            lastCommandAt.put(pipe, steps.size());
            steps.add(command);
        } else if (event.saysGone() || (event.type() == UsbEndpoint.Type.INTERRUPT && !event.wasGivenUp())) {
            Duration delay = Duration.of(Math.max(0, event.micros() - lastMicros), ChronoUnit.MICROS);
            steps.add(new Step.Signal(event, delay, false));
            unplugged = event.saysGone();
        }
        if (!event.isStart() && event.type() == UsbEndpoint.Type.BULK) {
            addOutcome(pipe, event);
        }
        lastMicros = event.micros();
    }

    /**
     * A driver that has heard of a change sends no card command before it has looked. So such a notification crossed the
     * command on its way, and the replay holds it back as long as any pause lasts.
     */
    private void holdBackCrossing(Step.Command command, int pipe) {
        for (int i = steps.size() - 1; i >= 0 && steps.get(i) instanceof Step.Signal signal; i--) {
            if (signal.overtakes() || pipeOf(signal.event().endpoint()) != pipe || !signal.rulesOut(command)) {
                return;
            }
            steps.set(i, new Step.Signal(signal.event(), Deadline.FOREVER, false));
        }
    }

    private void addOutcome(int pipe, UsbEvent event) {
        Integer at = lastCommandAt.get(pipe);
        if (at != null && steps.get(at) instanceof Step.Command command) {
            command.outcomes().add(event);
            for (int i = at + 1; i < steps.size() && steps.get(i) instanceof Step.Signal signal; i++) {
                steps.set(i, new Step.Signal(signal.event(), signal.delay(), true));
            }
        }
    }
}
