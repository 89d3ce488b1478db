package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.Notification;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.internal.Deadline;

/** The interrupt endpoint (CCID 1.1, section 6.3). A host cannot provoke a notification, so these judge what came. */
final class NotificationChecks {
    private static final int SLOT_CHANGE = 0x50;
    private static final int HARDWARE_ERROR = 0x51;
    private static final int HARDWARE_ERROR_LENGTH = 4;
    private static final int SLOTS_PER_BYTE = 4;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(50);
    private static final String NONE_CAME = "no notification came; plug the reader in with a card, or move one";

    private NotificationChecks() {}

    static List<Check> all() {
        return List.of(
                new Check(
                        Check.Scope.SLOT,
                        "notify.movement",
                        "A card that comes or goes is notified, with the changed bit.",
                        NotificationChecks::movement),
                new Check(
                        Check.Scope.INTERFACE,
                        "notify.format",
                        "A notification has two bits for each slot and no others, or is a hardware error of 4 bytes.",
                        NotificationChecks::format),
                new Check(
                        Check.Scope.INTERFACE,
                        "notify.state",
                        "The latest notification agrees with GetSlotStatus.",
                        NotificationChecks::state));
    }

    private static void format(Probe probe) throws Finding, ReaderException {
        int slots = probe.descriptor().slotCount();
        int length = 1 + (slots + SLOTS_PER_BYTE - 1) / SLOTS_PER_BYTE;
        int usedBits = 2 * ((slots - 1) % SLOTS_PER_BYTE + 1);
        for (Bytes packet : heard(probe)) {
            probe.showOnly(List.of(new Frame(Frame.Kind.NOTIFICATION, packet)));
            if (packet.get(0) == SLOT_CHANGE) {
                require(packet.length() == length, "it has " + packet.length() + " bytes, not " + length);
                require(packet.get(length - 1) >> usedBits == 0, "it speaks of a slot that does not exist");
            } else {
                require(packet.get(0) == HARDWARE_ERROR, "its type is " + packet.slice(0, 1));
                require(packet.length() == HARDWARE_ERROR_LENGTH, "it has " + packet.length() + " bytes, not 4");
            }
        }
    }

    private static void state(Probe probe) throws Finding, ReaderException {
        int slot = probe.slot().slotInInterface();
        skipIf(probe.slot().kind() == SlotKind.SAM, "a SAM socket has no switch");
        heard(probe);
        Overheard overheard = probe.run().overheard();
        Deadline deadline = Deadline.after(probe.patience().brief());
        while (true) {
            long mark = overheard.count();
            Notification.SlotChange latest = changes(overheard.awaitSince(0, Duration.ZERO), slot)
                    .reduce((earlier, later) -> later)
                    .orElseThrow(() -> Finding.skip(NONE_CAME));
            if (latest.isPresent(slot) == isPresent(probe)) {
                return;
            }
            if (deadline.hasPassed()) {
                probe.show(Frame.Kind.NOTIFICATION, Bytes.of(SLOT_CHANGE).concat(latest.states()));
                quirkIf(probe.isModel(Probe.ACR122U) && latest.isPresent(slot), "the ACR122U reports removals late");
                throw Finding.failure("it says that there is " + (latest.isPresent(slot) ? "a card" : "no card"));
            }
            overheard.awaitSince(mark, deadline.remaining());
        }
    }

    private static void movement(Probe probe) throws Finding, ReaderException {
        skipIf(probe.slot().kind() == SlotKind.SAM || probe.isToken(), "the card is not meant to be moved");
        Overheard overheard = probe.run().overheard();
        Conformance.Movement movement =
                probe.run().movement().orElseThrow(() -> Finding.skip("needs a person to move a card"));
        int slot = probe.slot().slotInInterface();
        boolean before = isPresent(probe);
        long mark = overheard.count();
        movement.ask().accept(probe.slot());
        Deadline limit = Deadline.after(movement.limit());
        while (isPresent(probe) == before) {
            skipIf(limit.hasPassed(), "no card was moved within " + limit);
            overheard.awaitSince(overheard.count(), POLL_INTERVAL);
        }
        Deadline deadline = Deadline.after(probe.patience().answer());
        while (true) {
            long seen = overheard.count();
            List<Bytes> packets = overheard.awaitSince(mark, Duration.ZERO);
            if (changes(packets, slot).anyMatch(each -> each.hasChanged(slot) && each.isPresent(slot) != before)) {
                return;
            }
            if (deadline.hasPassed()) {
                packets.forEach(packet -> probe.show(Frame.Kind.NOTIFICATION, packet));
                throw Finding.failure("the card " + (before ? "left" : "came") + ", and no notification said so");
            }
            overheard.awaitSince(seen, deadline.remaining());
        }
    }

    private static List<Bytes> heard(Probe probe) throws Finding, ReaderException {
        Overheard overheard = probe.run().overheard();
        probe.wire();
        List<Bytes> packets = overheard.awaitSince(0, probe.patience().grace());
        skipIf(packets.isEmpty(), NONE_CAME);
        return packets;
    }

    private static Stream<Notification.SlotChange> changes(List<Bytes> packets, int slot) {
        return packets.stream()
                .filter(packet -> packet.get(0) == SLOT_CHANGE)
                .map(packet -> new Notification.SlotChange(packet.slice(1)))
                .filter(change -> change.covers(slot));
    }

    private static boolean isPresent(Probe probe) throws Finding, ReaderException {
        return probe.status().cardState() != RawReply.ABSENT;
    }
}
