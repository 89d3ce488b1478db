package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.usb.UsbConnection;
import org.ccid4j.usb.UsbStallException;

/** One claimed interface: sends commands, recovers after those that went wrong, and words their errors. */
final class InterfaceDriver {
    private final DeviceLayout device;
    private final DeviceGate gate;
    private final BulkPipe pipe;
    private final Recovery recovery;
    private final List<Presence> slots = new ArrayList<>();
    private final SlotNotifications notifications;
    private final Map<Integer, Duration> silenceLimits = new ConcurrentHashMap<>();
    private boolean started;

    InterfaceDriver(
            UsbConnection connection,
            DeviceLayout device,
            CcidInterface ccidInterface,
            DeviceGate gate,
            Recovery.PortReset portReset) {
        this.device = device;
        this.gate = gate;
        this.pipe = new BulkPipe(connection, ccidInterface, device.profile());
        this.recovery = new Recovery(pipe, device, portReset);
        for (SlotAddress slot : device.slots()) {
            if (slot.ccidInterface().number() == ccidInterface.number()) {
                slots.add(new Presence(gate));
            }
        }
        this.notifications = new SlotNotifications(connection, device, gate, ccidInterface, slots);
    }

    Presence presence(int slot) {
        return slots.get(slot);
    }

    SlotNotifications notifications() {
        return notifications;
    }

    void limitSilence(int slot, Duration limit) {
        silenceLimits.put(slot, limit);
    }

    boolean isStarted() {
        return started;
    }

    boolean isInStep() {
        return !recovery.isNeeded();
    }

    /** Gets into step with a reader that an earlier owner may have left in any state. */
    void start(Duration answerLimit) throws ReaderException {
        started = true;
        notifications.start();
        recovery.run(Deadline.after(Deadline.FOREVER), answerLimit);
    }

    /** Runs any recovery that is due. It may reset the port, so cards are checked after it. */
    void prepare(Deadline deadline) throws ReaderException {
        gate.checkUsable();
        if (recovery.isNeeded()) {
            try {
                recovery.run(deadline, Deadline.FOREVER);
            } catch (ReaderGoneException e) {
                gate.markGone();
                throw e;
            }
        }
    }

    /** Sends {@code command} once. The caller holds the gate. */
    CcidReply exchange(int slot, CcidCommand command, Deadline deadline, Duration atrLimit) throws ReaderException {
        prepare(deadline);
        Duration silenceLimit = silenceLimits.getOrDefault(slot, Deadline.FOREVER);
        boolean byAtr = atrLimit.compareTo(silenceLimit) < 0;
        Duration patience = byAtr ? atrLimit : silenceLimit;
        try {
            return pipe.exchange(slot, command, deadline, patience);
        } catch (ReaderException e) {
            recovery.schedule(slot, e instanceof UsbStallException);
            slots.get(slot).markStale();
            boolean outOfPatience = !deadline.hasPassed() && !patience.equals(Deadline.FOREVER);
            String why = byAtr ? ", all that the card's ATR allows" : ", and did not ask for more time";
            throw explain(e, command, outOfPatience ? Text.seconds(patience) + why : deadline.toString());
        }
    }

    /** The reader or its cards may be in any state now. */
    void loseTrack(String reason) {
        for (Presence slot : slots) {
            slot.loseTrack(reason);
        }
    }

    void resynchronise() {
        recovery.schedule(0, false);
    }

    private ReaderException explain(ReaderException e, CcidCommand command, String limit) {
        boolean harmless = command.type() == CommandType.GET_SLOT_STATUS;
        String outcome = harmless ? "" : " Whether it ran is unknown.";
        if (e instanceof ReaderGoneException) {
            gate.markGone();
            return new ReaderGoneException(
                    device + " was unplugged or cut off during " + command.type() + "." + outcome
                            + " Open it again once it is back.",
                    e);
        }
        if (e instanceof ReaderClosedException) {
            return new ReaderClosedException(device + " was closed during " + command.type() + "." + outcome, e);
        }
        if (e instanceof ReaderInterruptedException) {
            return new ReaderInterruptedException(
                    "Interrupted during " + command.type() + " on " + device + "." + outcome, e);
        }
        if (e instanceof ReaderTimeoutException) {
            return new ReaderTimeoutException(
                    device + " did not answer " + command.type() + " within " + limit + "." + outcome, e);
        }
        String failure = command.type() + " failed on " + device + "." + outcome + " The cause";
        return e instanceof MalformedDataException malformed
                ? malformed.within(failure)
                : new ReaderException(failure + ": " + e.getMessage(), e);
    }
}
