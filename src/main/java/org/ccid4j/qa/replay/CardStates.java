package org.ccid4j.qa.replay;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.CardStatus;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Notification;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.qa.internal.decode.Header;

/** What the trace has said so far of the card in each slot, to answer the status polls that it does not hold. */
final class CardStates {
    private static final int SLOTS_PER_BYTE = 4;
    private static final int CHANGED = 0x02;

    private record Place(int pipe, int slot) {}

    private final Map<Place, CardStatus> states = new HashMap<>();

    /** A SlotStatus for {@code command}. With nothing to go by, there is a card if the trace goes on to use one. */
    Bytes answer(int pipe, Bytes command, Optional<Step.Command> next) {
        Place place = new Place(pipe, command.get(Header.SLOT));
        if (Step.Command.isPowerOff(command)) {
            states.replace(place, CardStatus.ACTIVE, CardStatus.INACTIVE);
        }
        boolean powersNext = next.filter(step -> isFor(place, step, CommandType.ICC_POWER_ON))
                .isPresent();
        int status =
                switch (states.getOrDefault(place, powersNext ? CardStatus.INACTIVE : CardStatus.ABSENT)) {
                    case ACTIVE -> 0;
                    case INACTIVE -> 1;
                    case ABSENT -> 2;
                };
        return Bytes.of(
                ReplyType.SLOT_STATUS.code(), 0, 0, 0, 0, place.slot(), command.get(Header.SEQUENCE), status, 0, 0);
    }

    void learn(Step.Command step) {
        step.reply().ifPresent(reply -> {
            Place place = new Place(step.sent().endpoint(), reply.slot());
            // The card bits of other replies that claim success mean little on ACS readers.
            if (step.is(CommandType.ICC_POWER_ON) && !reply.failed()) {
                states.put(place, CardStatus.ACTIVE);
            } else if (step.is(CommandType.GET_SLOT_STATUS)
                    || step.is(CommandType.ICC_POWER_OFF)
                    || (reply.failed() && !step.is(CommandType.ESCAPE))) {
                states.put(place, reply.cardStatus());
            }
        });
    }

    /**
     * Learns from a notification, and returns what to deliver. Readers announce a card late, which the driver excuses
     * only for a while. So where the trace goes on with the same card, the change is left out, and a slow replay cannot
     * take it for a swap.
     */
    Bytes learn(int pipe, Bytes packet, Optional<Step.Command> next) {
        byte[] delivered = packet.toArray();
        try {
            if (Notification.decode(packet) instanceof Notification.SlotChange change) {
                for (int slot = 0; change.covers(slot); slot++) {
                    Place place = new Place(pipe, slot);
                    if (!change.isPresent(slot)) {
                        states.put(place, CardStatus.ABSENT);
                    } else if (states.get(place) != CardStatus.ACTIVE) {
                        states.put(place, CardStatus.INACTIVE);
                    } else if (next.filter(step -> isFor(place, step, CommandType.XFR_BLOCK))
                            .isPresent()) {
                        delivered[1 + slot / SLOTS_PER_BYTE] &= (byte) ~(CHANGED << (2 * (slot % SLOTS_PER_BYTE)));
                    }
                }
            }
            return Bytes.of(delivered);
        } catch (MalformedDataException theDriversToJudge) {
            return packet;
        }
    }

    private static boolean isFor(Place place, Step.Command step, CommandType type) {
        return step.is(type)
                && step.sent().endpoint() == place.pipe()
                && step.sent().data().get(Header.SLOT) == place.slot();
    }
}
