package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.SlotKind;
import org.ccid4j.ccid.Voltage;

/** Commands that a reader must refuse, and the codes that it must give (CCID 1.1, section 6.2.6). */
final class ErrorChecks {
    private static final int UNDEFINED_TYPE = 0x7F;
    private static final int UNDEFINED_VOLTAGE = 0x04;
    private static final Bytes UNUSED = Bytes.of(0, 0, 0);

    private ErrorChecks() {}

    static List<Check> all() {
        return List.of(
                check("bad-slot", "A command to a slot that does not exist fails with 05.", probe -> {
                    skipIf(probe.isToken(), "ICCD fixes bSlot at 0");
                    RawReply reply = probe.send(probe.wire().number(CcidCommand.getSlotStatus(), missingSlot(probe)));
                    require(reply.failedWith(RawReply.BAD_SLOT), "GetSlotStatus " + reply.outcome());
                }),
                check("bad-type", "A message of an undefined type fails with 00.", probe -> {
                    requireRefusal(probe.send(undefinedMessage(probe)), RawReply.NOT_SUPPORTED);
                }),
                check("bad-length", "GetSlotStatus with data fails with 01, or stalls.", probe -> {
                    CcidCommand command = new CcidCommand(CommandType.GET_SLOT_STATUS, UNUSED, Bytes.of(0));
                    Exchange exchange = probe.attempt(probe.number(command));
                    if (exchange.ending != Exchange.Ending.STALL) {
                        requireRefusal(exchange.reply(), RawReply.BAD_LENGTH);
                    }
                }),
                check("unsupported", "Mechanical fails on a reader that has no such parts.", probe -> {
                    long parts = RawReply.dword(probe.descriptor().bytes(), DescriptorChecks.MECHANICAL);
                    skipIf(parts != 0, "the reader has mechanical parts");
                    RawReply reply = probe.send(CcidCommand.mechanical(CcidCommand.Movement.UNLOCK));
                    require(reply.failed(), "Mechanical " + reply.outcome());
                }),
                check("cleared", "An error does not carry over to the next command.", probe -> {
                    RawReply before = probe.status();
                    skipIf(!probe.send(undefinedMessage(probe)).failed(), "the reader refused nothing");
                    RawReply after = probe.send(CcidCommand.getSlotStatus());
                    require(
                            !after.failed() || after.error() == RawReply.MUTE || before.failedWith(after.error()),
                            "GetSlotStatus " + after.outcome());
                }),
                new Check(
                        Check.Scope.SLOT,
                        "error.bad-voltage",
                        "IccPowerOn with an undefined bPowerSelect fails with 07.",
                        ErrorChecks::badVoltage));
    }

    private static void badVoltage(Probe probe) throws Finding, ReaderException {
        skipIf(probe.isToken() || probe.slot().kind() == SlotKind.PICC, "the slot has no voltage to choose");
        probe.needCard();
        Bytes select = Bytes.of(UNDEFINED_VOLTAGE, 0, 0);
        RawReply reply = probe.send(new CcidCommand(CommandType.ICC_POWER_ON, select, Bytes.EMPTY));
        skipIf(
                !reply.failed() && probe.voltages().contains(Voltage.AUTOMATIC),
                "the reader chooses the voltage by itself");
        skipIf(reply.blamesCard(), "IccPowerOn " + reply.outcome());
        requireRefusal(reply, RawReply.BAD_OPTION);
    }

    /** CCID does not say which of two errors wins, so a slot with no powered card may always answer FE. */
    private static void requireRefusal(RawReply reply, int code) throws Finding {
        boolean noCard = reply.failedWith(RawReply.MUTE) && reply.cardState() != RawReply.ACTIVE;
        require(reply.failedWith(code) || noCard, "the command " + reply.outcome());
    }

    /** Beyond both the descriptor's slots and those that the reader is known to have in spite of it. */
    private static int missingSlot(Probe probe) throws Finding {
        int number = probe.slot().usbInterface().number();
        long known = probe.run().reader().slots().stream()
                .filter(slot -> slot.usbInterface().number() == number)
                .count();
        int missing = (int) Math.max(known, probe.descriptor().slotCount());
        skipIf(missing > 0xFF, "every slot number exists");
        return missing;
    }

    private static Bytes undefinedMessage(Probe probe) throws Finding, ReaderException {
        return Bytes.of(UNDEFINED_TYPE)
                .concat(probe.number(CcidCommand.getSlotStatus()).slice(1));
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.INTERFACE, "error." + name, rule, body);
    }
}
