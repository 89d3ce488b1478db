package org.ccid4j.ccid.internal;

import java.time.Duration;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderClosedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderGoneException;
import org.ccid4j.ReaderInterruptedException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.ClassDescriptor;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.internal.Deadline;
import org.ccid4j.usb.UsbConnection;
import org.slf4j.LoggerFactory;

/**
 * The way to one slot, for a thread that holds the gate.
 *
 * @param device the reader
 * @param address the slot
 * @param driver its interface
 * @param connection for class requests on the control pipe
 */
record SlotLink(DeviceLayout device, SlotAddress address, InterfaceDriver driver, UsbConnection connection) {
    private static final Duration OPTIONAL_COMMAND_LIMIT = Duration.ofSeconds(1);

    boolean isSam() {
        return address.kind() == SlotKind.SAM;
    }

    ClassDescriptor descriptor() {
        return address.ccidInterface().descriptor();
    }

    boolean has(Quirk quirk) {
        return device.profile().has(quirk);
    }

    Presence presence() {
        return driver.presence(address.slotInInterface());
    }

    /** The final reply, which may say that the command failed. */
    CcidReply send(CcidCommand command, Deadline deadline) throws ReaderException {
        return send(command, deadline, Deadline.FOREVER);
    }

    /** The same, but a reader that is silent for {@code patience} has timed out. */
    CcidReply send(CcidCommand command, Deadline deadline, Duration patience) throws ReaderException {
        int limit = address.ccidInterface().maxDataLength();
        if (command.data().length() > limit) {
            throw new NotSupportedException(this + " takes at most " + limit + " bytes in one " + command.type()
                    + ", not " + command.data().length() + ". Nothing was sent.");
        }
        CcidReply reply = driver.exchange(address.slotInInterface(), command, deadline, patience);
        presence().onReply(reply.cardStatus());
        return reply;
    }

    /** Sends a command that the driver can do without. Empty if the reader ignores it, stalls or answers nonsense. */
    Optional<CcidReply> trySend(CcidCommand command, Deadline deadline) throws ReaderException {
        driver.prepare(deadline);
        try {
            return Optional.of(send(command, deadline.atMost(OPTIONAL_COMMAND_LIMIT)));
        } catch (ReaderGoneException | ReaderClosedException | ReaderInterruptedException e) {
            throw e;
        } catch (ReaderException e) {
            LoggerFactory.getLogger(SlotLink.class).debug("Going on without it: {}", e.getMessage());
            return Optional.empty();
        }
    }

    /** The answer to an Escape that no caller asked for; empty if the reader refuses it in any way. */
    Bytes tryEscape(Bytes data, Deadline deadline) throws ReaderException {
        return trySend(CcidCommand.escape(data), deadline)
                .filter(reply -> !reply.failed())
                .map(CcidReply::data)
                .orElse(Bytes.EMPTY);
    }

    /** Whether {@code reply} reports a failure, in CCID's way or in this reader's own. */
    boolean isFailure(CcidReply reply) {
        return reply.failed()
                || (has(Quirk.MUTE_IS_EMPTY_SUCCESS)
                        && reply.type() != ReplyType.SLOT_STATUS
                        && reply.data().isEmpty()
                        && reply.error() == SlotError.MUTE);
    }

    CommandFailedException failure(CcidCommand command, CcidReply reply) {
        String advice = reply.error() == SlotError.NOT_SUPPORTED || command.type() != CommandType.XFR_BLOCK
                ? ""
                : " Whether the card ran the command is unknown.";
        return new CommandFailedException(
                command.type() + " failed on " + this + " with error " + reply.errorText() + "." + advice,
                reply.error());
    }

    @Override
    public String toString() {
        return device.slots().size() == 1 ? device.toString() : "slot " + address.label() + " of " + device;
    }
}
