package org.ccid4j.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderGoneException;
import org.jspecify.annotations.Nullable;

/**
 * A reader as the bus sees it: its interfaces, its attachment and who has it open.
 *
 * <p>Its monitor guards all state of the reader and its cards. Whoever changes that state calls {@link #settle()}
 * before leaving the monitor and {@link #deliver()} after, as {@link #run} does, so that no listener runs under it.
 */
final class Device {
    private final Blueprint blueprint;
    private final List<CcidInterface> interfaces = new ArrayList<>();
    private final List<SimulatedConnection> connections = new ArrayList<>();
    private final Deque<Runnable> callbacks = new ArrayDeque<>();
    private final Journal<HostCommand> commands = new Journal<>();
    private final FaultInjector faults = new FaultInjector(this);
    private @Nullable Attachment attachment;
    private @Nullable String lastPort;
    private boolean delivering;
    private boolean wedged;

    Device(Blueprint blueprint) {
        this.blueprint = blueprint;
        for (Blueprint.CcidFunction function : blueprint.functions()) {
            interfaces.add(new CcidInterface(interfaces.size(), function, blueprint.firmware()));
        }
    }

    void run(Runnable change) {
        try {
            synchronized (this) {
                change.run();
                settle();
            }
        } finally {
            deliver();
        }
    }

    synchronized <T> T get(Supplier<T> query) {
        return query.get();
    }

    /** Lets the slots notice cards that came or went, and wakes whoever waits. */
    void settle() {
        for (CcidInterface ccid : interfaces) {
            ccid.senseCards();
        }
        Attachment current = attachment;
        if (current != null && blueprint.firmware().wantsRestart() && isDrained()) {
            detach();
            attach(current.bus(), current.info().portPath(), current.reader());
        }
        for (SimulatedConnection connection : connections) {
            connection.forwardInterrupts();
        }
        notifyAll();
    }

    void later(Runnable callback) {
        callbacks.add(callback);
    }

    /** Runs the queued callbacks in order. If another thread is at it, that one runs them. */
    void deliver() {
        if (Thread.holdsLock(this)) {
            return;
        }
        for (Runnable callback = startCallback(); callback != null; callback = startCallback()) {
            try {
                callback.run();
            } finally {
                synchronized (this) {
                    delivering = false;
                }
            }
        }
    }

    void attach(Simulator bus, String portPath, SimulatedReader reader) {
        if (attachment != null) {
            throw new IllegalStateException(attachment.info() + " is plugged in already");
        }
        attachment = new Attachment(bus, reader, UsbDescriptors.describe(blueprint, portPath, bus.nextAddress()));
        lastPort = portPath;
        bus.attachments().add(attachment);
        later(bus::announceChange);
    }

    void detach() {
        Attachment old = attachment;
        if (old == null) {
            return;
        }
        attachment = null;
        old.bus().attachments().remove(old);
        connections.forEach(SimulatedConnection::unplugged);
        connections.clear();
        blueprint.firmware().powerCycle();
        reset();
        later(old.bus()::announceChange);
    }

    /** A port reset: the pipes are emptied and the cards lose power. */
    void reset() {
        wedged = false;
        interfaces.forEach(CcidInterface::reset);
    }

    synchronized SimulatedConnection open(Attachment wanted) throws ReaderGoneException {
        if (!wanted.equals(attachment)) {
            throw wanted.gone();
        }
        SimulatedConnection connection = new SimulatedConnection(this, wanted);
        connections.add(connection);
        return connection;
    }

    /** Takes a bulk transfer from the host, or returns false as a device that answers NAK. */
    boolean offer(CcidInterface ccid, Bytes transfer) {
        if (wedged || ccid.replies().isFull()) {
            return false;
        }
        HostCommand command = ccid.assemble(transfer);
        if (command != null) {
            commands.add(command);
            faults.execute(ccid, command);
        }
        settle();
        return true;
    }

    boolean isAttached() {
        return attachment != null;
    }

    void wedge() {
        wedged = true;
    }

    synchronized @Nullable String lastPort() {
        return lastPort;
    }

    List<CcidInterface> interfaces() {
        return interfaces;
    }

    List<SimulatedConnection> connections() {
        return connections;
    }

    Journal<HostCommand> commands() {
        return commands;
    }

    FaultInjector faults() {
        return faults;
    }

    Firmware firmware() {
        return blueprint.firmware();
    }

    private boolean isDrained() {
        return interfaces.stream().allMatch(ccid -> ccid.replies().isEmpty());
    }

    private synchronized @Nullable Runnable startCallback() {
        if (delivering || callbacks.isEmpty()) {
            return null;
        }
        delivering = true;
        return callbacks.remove();
    }
}
