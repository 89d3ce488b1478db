package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ccid.Notification;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.InterruptListener;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbEndpoint;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Listens to the interrupt endpoint of one interface, and passes what it hears to the slots. */
final class SlotNotifications implements InterruptListener {
    private static final Duration RETRY_AFTER = Duration.ofSeconds(5);

    private final UsbConnection connection;
    private final DeviceLayout device;
    private final DeviceGate gate;
    private final @Nullable UsbEndpoint endpoint;
    private final List<Presence> slots;
    private volatile boolean listening;
    private volatile @Nullable Consumer<Bytes> observer;
    private Deadline nextTry = Deadline.PASSED;

    SlotNotifications(
            UsbConnection connection,
            DeviceLayout device,
            DeviceGate gate,
            CcidInterface ccidInterface,
            List<Presence> slots) {
        this.connection = connection;
        this.device = device;
        this.gate = gate;
        this.endpoint = ccidInterface.interruptIn().orElse(null);
        this.slots = slots;
    }

    /** While this is false the slots are polled. */
    boolean isListening() {
        return listening;
    }

    /** Shows each packet to {@code observer} as well, until that is set to null. */
    void observe(@Nullable Consumer<Bytes> observer) {
        this.observer = observer;
    }

    void start() {
        listen(false);
    }

    /** Tries again now and then after the endpoint has failed. */
    void resumeIfDue() {
        if (!listening && nextTry.hasPassed()) {
            listen(true);
        }
    }

    @Override
    public void onPacket(Bytes packet) {
        Consumer<Bytes> current = observer;
        if (current != null) {
            current.accept(packet);
        }
        if (packet.isEmpty()) {
            return;
        }
        try {
            Notification notification = Notification.decode(packet);
            if (notification instanceof Notification.SlotChange change) {
                for (int slot = 0; slot < slots.size() && change.covers(slot); slot++) {
                    slots.get(slot).onNotification(change.isPresent(slot), change.hasChanged(slot));
                }
            } else if (notification instanceof Notification.HardwareError error && error.slot() < slots.size()) {
                String fault =
                        "hardware error " + Text.hex(error.code(), 2) + (error.code() == 1 ? " (overcurrent)" : "");
                LoggerFactory.getLogger(SlotNotifications.class)
                        .warn("{} reports {} in slot {}", device, fault, error.slot());
                slots.get(error.slot()).loseTrack("was hit by " + fault);
            }
        } catch (MalformedDataException e) {
            LoggerFactory.getLogger(SlotNotifications.class).debug("{}: {}", device, e.getMessage());
            slots.forEach(Presence::markStale);
        }
    }

    @Override
    public void onFailure(ReaderException cause) {
        listening = false;
        if (cause instanceof ReaderGoneException) {
            gate.markGone();
        } else {
            LoggerFactory.getLogger(SlotNotifications.class).debug("Polling {}, since: {}", device, cause.getMessage());
            slots.forEach(Presence::markStale);
        }
    }

    private void listen(boolean afterFailure) {
        if (endpoint == null) {
            return;
        }
        nextTry = Deadline.after(RETRY_AFTER);
        try {
            if (afterFailure) {
                connection.clearHalt(endpoint);
            }
            for (Presence slot : slots) {
                slot.expectBacklog();
            }
            listening = true;
            connection.listen(endpoint, this);
        } catch (ReaderException e) {
            onFailure(e);
        }
    }
}
