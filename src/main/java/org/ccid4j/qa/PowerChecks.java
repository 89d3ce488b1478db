package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import java.util.Optional;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.Feature;

/** The card bits of bStatus, power, and the ATR (CCID 1.1, sections 6.1.1 to 6.1.3 and 6.2.6). */
final class PowerChecks {
    private PowerChecks() {}

    static List<Check> all() {
        return List.of(
                check("status.empty", "GetSlotStatus on an empty slot succeeds, or fails with FE.", probe -> {
                    probe.needEmptySlot();
                    RawReply reply = probe.status();
                    require(!reply.failed() || reply.error() == RawReply.MUTE, "GetSlotStatus " + reply.outcome());
                }),
                check("status.active", "GetSlotStatus shows a powered card as active.", probe -> {
                    probe.powerOn();
                    RawReply reply = probe.status();
                    require(
                            !reply.failed() && reply.cardState() == RawReply.ACTIVE,
                            "GetSlotStatus " + reply.outcome());
                }),
                check("status.inactive", "GetSlotStatus no longer shows it as active after IccPowerOff.", probe -> {
                    probe.powerOn();
                    powerOff(probe);
                    requireOff(probe, "GetSlotStatus", probe.status());
                }),
                check("power.on", "IccPowerOn returns an ATR, and shows the card as active.", probe -> {
                    requireAtr(probe.tryPowerOn().reply());
                }),
                check("power.warm-reset", "IccPowerOn on a powered card returns an ATR again.", PowerChecks::warmReset),
                check("power.off", "IccPowerOff succeeds, and no longer shows the card as active.", probe -> {
                    probe.powerOn();
                    RawReply reply = powerOff(probe);
                    require(!reply.failed(), "IccPowerOff " + reply.outcome());
                    requireOff(probe, "IccPowerOff", reply);
                }),
                check("power.on-empty", "IccPowerOn on an empty slot fails with FE.", PowerChecks::onEmpty),
                check("power.off-empty", "IccPowerOff on an empty slot shows no card.", probe -> {
                    probe.needEmptySlot();
                    RawReply reply = powerOff(probe);
                    require(reply.cardState() == RawReply.ABSENT, "IccPowerOff " + reply.outcome());
                }),
                check("atr.valid", "The ATR has the TS, length and TCK that ISO 7816-3 asks for.", probe -> {
                    Optional<String> defect = probe.powerOn().defect();
                    require(defect.isEmpty(), defect.orElse("") + "; if other cards pass, this card is at fault");
                }));
    }

    private static void warmReset(Probe probe) throws Finding, ReaderException {
        skipIf(probe.isToken(), "ICCD has no warm reset");
        Probe.PowerUp cold = probe.tryPowerOn();
        skipIf(cold.reply().failed(), "the card cannot be powered");
        RawReply warm = probe.send(CcidCommand.powerOn(cold.voltage()));
        skipIf(warm.blamesCard(), "the card does not take a warm reset: IccPowerOn " + warm.outcome());
        requireAtr(warm);
    }

    private static void onEmpty(Probe probe) throws Finding, ReaderException {
        probe.needEmptySlot();
        RawReply reply = probe.send(CcidCommand.powerOn(probe.voltages().get(0)));
        quirkIf(
                probe.isModel(Probe.ACR122U) && !reply.failed() && reply.data().equals(Probe.DUMMY_ATR),
                "the ACR122U succeeds with the ATR 3B00");
        require(reply.failedWith(RawReply.MUTE), "IccPowerOn " + reply.outcome());
    }

    private static RawReply powerOff(Probe probe) throws Finding, ReaderException {
        RawReply reply = probe.send(CcidCommand.powerOff());
        skipIf(reply.failedWith(RawReply.NOT_SUPPORTED), "the reader does not support IccPowerOff");
        return reply;
    }

    private static void requireAtr(RawReply reply) throws Finding {
        require(!reply.failed() && reply.cardState() == RawReply.ACTIVE, "IccPowerOn " + reply.outcome());
        require(!reply.data().isEmpty(), "IccPowerOn succeeded with no ATR");
    }

    /** A contactless card may count as absent once its field is off, and a token always may. */
    private static void requireOff(Probe probe, String command, RawReply reply) throws Finding {
        boolean active = reply.cardState() == RawReply.ACTIVE;
        skipIf(active && probe.descriptor().has(Feature.AUTO_ACTIVATION), "the reader powers cards by itself");
        require(!active, command + " " + reply.outcome());
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.SLOT, name, rule, body);
    }
}
