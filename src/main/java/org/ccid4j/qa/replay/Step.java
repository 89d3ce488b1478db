package org.ccid4j.qa.replay;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Notification;
import org.ccid4j.qa.internal.decode.Header;
import org.ccid4j.usb.trace.internal.UsbEvent;

/** One thing that happened to a reader in a trace. */
sealed interface Step {
    /**
     * A command, and all that came back before the next.
     *
     * @param outcomes the ends of the IN transfers, and that of the OUT transfer if it failed
     */
    record Command(long packet, UsbEvent sent, List<UsbEvent> outcomes) implements Step {
        /** Whether the driver sends {@code message} when its timing says so, and not because it was asked to. */
        static boolean isIncidental(Bytes message) {
            return message.length() == Header.SIZE
                    && Header.messageSize(message) == Header.SIZE
                    && (message.get(0) == CommandType.GET_SLOT_STATUS.code()
                            || message.get(0) == CommandType.ABORT.code());
        }

        static boolean isPowerOff(Bytes message) {
            return message.length() == Header.SIZE && message.get(0) == CommandType.ICC_POWER_OFF.code();
        }

        boolean isIncidental() {
            return isIncidental(sent.data());
        }

        boolean is(CommandType type) {
            return sent.data().length() >= Header.SIZE && sent.data().get(0) == type.code();
        }

        boolean matches(int endpoint, Bytes message) {
            return endpoint == sent.endpoint() && firstDifference(message) < 0;
        }

        /** The offset of the first byte that differs, the sequence number aside; -1 if none does. */
        int firstDifference(Bytes message) {
            Bytes recorded = sent.data();
            int common = Math.min(recorded.length(), message.length());
            for (int i = 0; i < common; i++) {
                if (i != Header.SEQUENCE && recorded.get(i) != message.get(i)) {
                    return i;
                }
            }
            return recorded.length() == message.length() ? -1 : common;
        }

        /** The header of the last reply that bears this command's number. */
        Optional<CcidReply> reply() {
            return outcomes.stream()
                    .flatMap(outcome -> Header.reply(outcome.data()).stream())
                    .filter(reply -> sent.data().length() >= Header.SIZE
                            && reply.sequence() == sent.data().get(Header.SEQUENCE))
                    .reduce((earlier, later) -> later);
        }
    }

    /**
     * A notification, a failure of the interrupt endpoint, or an unplug.
     *
     * @param delay the time since what came before it
     * @param overtakes whether it came between a command and its reply
     */
    record Signal(UsbEvent event, Duration delay, boolean overtakes) implements Step {
        /** Whether a driver that had heard this would not send {@code command} next. */
        boolean rulesOut(Command command) {
            boolean powering = command.is(CommandType.ICC_POWER_ON);
            if (!powering && !command.is(CommandType.XFR_BLOCK) && !command.is(CommandType.SET_PARAMETERS)) {
                return false;
            }
            int slot = command.sent().data().get(Header.SLOT);
            try {
                return Notification.decode(event.data()) instanceof Notification.SlotChange change
                        && change.covers(slot)
                        && change.hasChanged(slot)
                        && !(powering && change.isPresent(slot));
            } catch (MalformedDataException noNotification) {
                return false;
            }
        }
    }
}
