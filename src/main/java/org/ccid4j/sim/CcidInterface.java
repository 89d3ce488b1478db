package org.ccid4j.sim;

import java.time.Duration;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import org.ccid4j.Bytes;
import org.jspecify.annotations.Nullable;

/** One CCID interface: it frames commands, hands them to its slots and reports card movements. */
final class CcidInterface {
    private static final int NOTIFY_SLOT_CHANGE = 0x50;
    private static final int NOTIFY_HARDWARE_ERROR = 0x51;
    private static final int OVERCURRENT = 0x01;
    private static final int SLOTS_PER_BYTE = 4;

    private final int number;
    private final Blueprint.CcidFunction function;
    private final Firmware firmware;
    private final ReplyPipe replies = new ReplyPipe();
    private final Set<Integer> halted = new HashSet<>();
    private final BitSet changedSlots = new BitSet();
    private final BitSet abortingSlots = new BitSet();
    private Bytes unfinished = Bytes.EMPTY;
    private @Nullable Reply lastReply;
    private @Nullable Bytes hardwareError;

    CcidInterface(int number, Blueprint.CcidFunction function, Firmware firmware) {
        this.number = number;
        this.function = function;
        this.firmware = firmware;
    }

    /** The command that this transfer completes, if any. Less than a header cannot be answered, and is dropped. */
    @Nullable
    HostCommand assemble(Bytes transfer) {
        Bytes message = unfinished.isEmpty() ? transfer : unfinished.concat(transfer);
        unfinished = Bytes.EMPTY;
        if (message.length() < HostCommand.HEADER) {
            return null;
        }
        HostCommand command = new HostCommand(number, message);
        boolean endsShort = transfer.isEmpty() || transfer.length() % UsbDescriptors.BULK_PACKET != 0;
        long declared = command.declaredLength();
        if (!endsShort && declared > message.length() - HostCommand.HEADER && declared <= maxPayload()) {
            unfinished = message;
            return null;
        }
        return command;
    }

    Reply execute(HostCommand command) {
        CardSlot slot = slotOf(command);
        Outcome outcome = slot == null ? Outcome.failure(Ccid.BAD_SLOT) : run(command, slot);
        senseCards();
        lastReply = firmware.finish(command, Reply.to(command, slot == null ? Ccid.ICC_ABSENT : slot.state(), outcome));
        return lastReply;
    }

    @Nullable
    CardSlot slotOf(HostCommand command) {
        return command.slot() < function.slots().size() ? function.slots().get(command.slot()) : null;
    }

    /** The control half of an abort: a command in progress fails, and so do all others until the bulk half. */
    boolean beginAbort(int slot) {
        if (slot >= function.slots().size()) {
            return false;
        }
        abortingSlots.set(slot);
        unfinished = Bytes.EMPTY;
        if (lastReply != null && lastReply.slot() == slot && replies.cancelPending()) {
            replies.add(lastReply.notice(Ccid.FAILED, Ccid.ABORTED).encode(), Duration.ZERO, true);
        }
        return true;
    }

    void senseCards() {
        for (int i = 0; i < function.slots().size(); i++) {
            if (function.slots().get(i).sense()) {
                changedSlots.set(i);
            }
        }
    }

    Reply failWithHardwareError(HostCommand command, CardSlot slot) {
        hardwareError = Bytes.of(NOTIFY_HARDWARE_ERROR, command.slot(), command.sequence(), OVERCURRENT);
        slot.powerOff();
        return Reply.to(command, slot.state(), Outcome.failure(Ccid.HARDWARE_ERROR));
    }

    /** The next interrupt message. Movements that the host has not fetched merge into one. */
    @Nullable
    Bytes takeInterrupt() {
        if (hardwareError != null) {
            Bytes message = hardwareError;
            hardwareError = null;
            return message;
        }
        if (changedSlots.isEmpty()) {
            return null;
        }
        int slots = function.slots().size();
        int[] message = new int[1 + (slots + SLOTS_PER_BYTE - 1) / SLOTS_PER_BYTE];
        message[0] = NOTIFY_SLOT_CHANGE;
        for (int i = 0; i < slots; i++) {
            int bits = (function.slots().get(i).state() == Ccid.ICC_ABSENT ? 0 : 1) | (changedSlots.get(i) ? 2 : 0);
            message[1 + i / SLOTS_PER_BYTE] |= bits << (2 * (i % SLOTS_PER_BYTE));
        }
        changedSlots.clear();
        return Bytes.of(message);
    }

    void reset() {
        replies.clear();
        halted.clear();
        abortingSlots.clear();
        unfinished = Bytes.EMPTY;
        hardwareError = null;
        for (int i = 0; i < function.slots().size(); i++) {
            CardSlot slot = function.slots().get(i);
            slot.powerOff();
            changedSlots.set(i, slot.state() != Ccid.ICC_ABSENT);
        }
    }

    boolean hasEndpoint(int address) {
        return address == function.out() || address == function.in() || address == function.interrupt();
    }

    boolean isHalted(int address) {
        return halted.contains(address);
    }

    void setHalted(int address, boolean halt) {
        if (halt) {
            halted.add(address);
        } else {
            halted.remove(address);
        }
        unfinished = Bytes.EMPTY;
    }

    Blueprint.CcidFunction function() {
        return function;
    }

    ReplyPipe replies() {
        return replies;
    }

    private int maxPayload() {
        return function.descriptor().maxPayload();
    }

    private Outcome run(HostCommand command, CardSlot slot) {
        int length = command.message().length() - HostCommand.HEADER;
        if (command.declaredLength() != length || length > maxPayload() || (length > 0 && takesNoData(command))) {
            return Outcome.failure(Ccid.BAD_LENGTH);
        }
        if (abortingSlots.get(command.slot()) && command.type() != Ccid.ABORT) {
            return Outcome.failure(Ccid.ABORTED);
        }
        abortingSlots.clear(command.slot());
        Outcome own = firmware.intercept(command, slot);
        Outcome outcome = own != null ? own : slot.execute(command);
        return outcome.data().length() > maxPayload() ? Outcome.failure(Ccid.OVERRUN) : outcome;
    }

    private static boolean takesNoData(HostCommand command) {
        return switch (command.type()) {
            case Ccid.ICC_POWER_ON,
                    Ccid.ICC_POWER_OFF,
                    Ccid.GET_SLOT_STATUS,
                    Ccid.GET_PARAMETERS,
                    Ccid.RESET_PARAMETERS,
                    Ccid.ABORT -> true;
            default -> false;
        };
    }
}
