package org.ccid4j.sim;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Wire;

/** Runs commands and queues their replies, with whatever faults strike them. */
final class FaultInjector {
    private static final int SEQUENCE = 6;
    private static final int WAIT_MULTIPLIER = 1;

    private final Device device;
    private final List<Fault.Armed> armed = new ArrayList<>();
    private long strikes;

    FaultInjector(Device device) {
        this.device = device;
    }

    void add(Fault fault) {
        armed.add(fault.arm());
    }

    void clear() {
        armed.clear();
    }

    long strikes() {
        return strikes;
    }

    void execute(CcidInterface ccid, HostCommand command) {
        CardSlot slot = ccid.slotOf(command);
        T1Card card = slot instanceof ContactSlot contact ? contact.recipientOfBlock(command) : null;
        List<Fault.Effect> effects = strike(command, card != null);
        if (has(effects, Fault.Kind.WEDGE)) {
            device.wedge();
            return;
        }
        if (slot != null && has(effects, Fault.Kind.CARD_REMOVAL)) {
            slot.eject();
            ccid.senseCards();
        }
        if (card != null) {
            effects.forEach(card::disturb);
        }
        Reply reply = slot != null && has(effects, Fault.Kind.HARDWARE_ERROR)
                ? ccid.failWithHardwareError(command, slot)
                : ccid.execute(command);
        if (has(effects, Fault.Kind.UNPLUG)) {
            device.detach();
        } else if (has(effects, Fault.Kind.STALL)) {
            ccid.setHalted(ccid.function().in(), true);
        } else if (!has(effects, Fault.Kind.LOST) && device.isAttached()) {
            send(ccid.replies(), command, reply, effects);
        }
    }

    private List<Fault.Effect> strike(HostCommand command, boolean isBlock) {
        List<Fault.Effect> effects = new ArrayList<>();
        for (Fault.Armed fault : armed) {
            if (fault.strikes(command, isBlock)) {
                effects.add(fault.effect());
            }
        }
        armed.removeIf(Fault.Armed::isSpent);
        strikes += effects.size();
        return effects;
    }

    private static void send(ReplyPipe pipe, HostCommand command, Reply reply, List<Fault.Effect> effects) {
        Bytes message = reply.encode();
        Duration delay = reply.delay();
        for (Fault.Effect effect : effects) {
            message = damage(effect, command, message);
            if (effect.kind() == Fault.Kind.TIME_EXTENSION) {
                Bytes request =
                        reply.notice(Ccid.TIME_EXTENSION, WAIT_MULTIPLIER).encode();
                for (int i = 0; i < effect.amount(); i++) {
                    pipe.add(request, i == 0 ? Duration.ZERO : effect.time(), true);
                }
            }
            delay = delay.plus(effect.time());
        }
        boolean terminated = !has(effects, Fault.Kind.UNTERMINATED);
        if (has(effects, Fault.Kind.SPLIT)) {
            pipe.add(message.slice(0, message.length() / 2), delay, true);
            pipe.add(message.slice(message.length() / 2), Duration.ZERO, terminated);
        } else {
            pipe.add(message, delay, terminated);
        }
        if (has(effects, Fault.Kind.DUPLICATE)) {
            pipe.add(message, Duration.ZERO, terminated);
        }
    }

    private static Bytes damage(Fault.Effect effect, HostCommand command, Bytes message) {
        int length = message.length();
        int packet = UsbDescriptors.BULK_PACKET;
        return switch (effect.kind()) {
            case TRUNCATED ->
                message.slice(0, (length > HostCommand.HEADER ? HostCommand.HEADER + length : length) / 2);
            case PADDED -> message.concat(Bytes.of(new byte[packet - length % packet]));
            case WRONG_SEQUENCE ->
                length > SEQUENCE ? Wire.with(message, SEQUENCE, command.sequence() ^ 0x80) : message;
            case REWRITE -> effect.rewriter().apply(command.message(), message);
            default -> message;
        };
    }

    private static boolean has(List<Fault.Effect> effects, Fault.Kind kind) {
        for (Fault.Effect effect : effects) {
            if (effect.kind() == kind) {
                return true;
            }
        }
        return false;
    }
}
