package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbDevice;
import org.slf4j.LoggerFactory;

/** An open reader: its claimed interfaces, their slots, and the gate that they share. */
public final class CcidDevice implements AutoCloseable {
    private static final Duration POWER_OFF_AT_CLOSE = Duration.ofMillis(250);

    private final DeviceLayout layout;
    private final UsbConnection connection;
    private final DeviceGate gate;
    private final Map<Integer, InterfaceDriver> interfaces = new LinkedHashMap<>();
    private final List<SlotDriver> slots = new ArrayList<>();
    private boolean opening = true;
    private boolean wasReset;

    private CcidDevice(DeviceLayout layout, UsbConnection connection) {
        this.layout = layout;
        this.connection = connection;
        this.gate = new DeviceGate(layout);
    }

    /** Claims every usable CCID interface and gets into step with it, waiting at most {@code answerLimit} at a time. */
    public static CcidDevice open(UsbDevice usb, DeviceLayout layout, Duration answerLimit) throws ReaderException {
        List<CcidInterface> usable = new ArrayList<>(layout.interfaces());
        usable.removeIf(candidate -> candidate.obstacle().isPresent());
        if (usable.isEmpty()) {
            throw refusal(layout, layout.interfaces().get(0));
        }
        CcidDevice device = new CcidDevice(layout, usb.open());
        try {
            device.start(usable, answerLimit);
            return device;
        } catch (ReaderException | RuntimeException e) {
            device.connection.close();
            throw e;
        }
    }

    /** The error for using an interface that has an obstacle. */
    public static NotSupportedException refusal(DeviceLayout layout, CcidInterface unusable) {
        return new NotSupportedException("ccid4j cannot drive interface " + unusable.number() + " of " + layout + ": "
                + unusable.obstacle().orElse("") + ". Use pcscd for it.");
    }

    public DeviceGate gate() {
        return gate;
    }

    /** The slots of the usable interfaces. */
    public List<SlotDriver> slots() {
        return Collections.unmodifiableList(slots);
    }

    /** Takes the device for frames that the driver does not look at. */
    public RawPipe raw(SlotDriver slot, Deadline deadline) throws ReaderException {
        gate.enter(deadline);
        try {
            slot.link().driver().prepare(deadline);
            return new RawPipe(
                    connection, slot.address().ccidInterface(), slot.link().driver(), gate);
        } catch (ReaderException | RuntimeException e) {
            gate.leave();
            throw e;
        }
    }

    @Override
    public void close() {
        gate.markClosing();
        powerOffCards();
        gate.markClosed();
        connection.close();
    }

    private void start(List<CcidInterface> usable, Duration answerLimit) throws ReaderException {
        for (CcidInterface ccidInterface : usable) {
            connection.claim(ccidInterface.number());
            interfaces.put(
                    ccidInterface.number(),
                    new InterfaceDriver(connection, layout, ccidInterface, gate, this::resetPort));
        }
        for (SlotAddress address : layout.slots()) {
            InterfaceDriver driver = interfaces.get(address.ccidInterface().number());
            if (driver != null) {
                slots.add(new SlotDriver(new SlotLink(layout, address, driver, connection), gate));
            }
        }
        for (InterfaceDriver driver : interfaces.values()) {
            driver.start(answerLimit);
        }
        opening = false;
        if (layout.profile().has(Quirk.POWER_OFF_STARTS_POLLING)) {
            slots.get(0).link().trySend(CcidCommand.powerOff(), Deadline.after(answerLimit));
        }
    }

    private void resetPort() throws ReaderException {
        if (opening && wasReset) {
            return;
        }
        wasReset = true;
        LoggerFactory.getLogger(CcidDevice.class).warn("Resetting the USB port of {}, which does not answer", layout);
        for (InterfaceDriver driver : interfaces.values()) {
            driver.loseTrack("went through a reset of the reader's USB port");
        }
        connection.reset();
        for (InterfaceDriver driver : interfaces.values()) {
            if (driver.isStarted()) {
                driver.notifications().start();
            }
        }
    }

    /** So that no verified PIN outlives its owner. Skipped if a call is under way, which closing must not wait for. */
    private void powerOffCards() {
        try {
            gate.enter(Deadline.after(Duration.ZERO));
            try {
                Deadline deadline = Deadline.after(POWER_OFF_AT_CLOSE);
                for (SlotDriver slot : slots) {
                    slot.powerOffIfInStep(deadline);
                }
            } finally {
                gate.leave();
            }
        } catch (ReaderException busyOrGone) {
            // The next owner's IccPowerOn resets the card in any case.
        }
    }
}
