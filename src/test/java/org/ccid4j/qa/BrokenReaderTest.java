package org.ccid4j.qa;

import static org.ccid4j.qa.BentReader.CLASS;
import static org.ccid4j.qa.BentReader.CONFIGURATION;
import static org.ccid4j.qa.BentReader.ENDPOINTS;
import static org.ccid4j.qa.BentReader.INTERFACE;
import static org.ccid4j.qa.BentReader.patch;
import static org.ccid4j.qa.BentReader.withData;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.ccid4j.Bytes;
import org.ccid4j.sim.Fault;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** For each check, a reader that passes it, and one change to that reader that makes it fail. */
class BrokenReaderTest {
    private static final int SET_PARAMETERS = 0x61;
    private static final int POWER_ON = 0x62;
    private static final int POWER_OFF = 0x63;
    private static final int SLOT_STATUS = 0x65;
    private static final int GET_PARAMETERS = 0x6C;
    private static final int RESET_PARAMETERS = 0x6D;
    private static final int XFR_BLOCK = 0x6F;
    private static final int MECHANICAL = 0x71;
    private static final int ABORT = 0x72;
    private static final int UNDEFINED = 0x7F;
    private static final int STATUS = 7;
    private static final int ERROR = 8;
    private static final int SPECIFIC = 9;
    private static final int DATA = 10;

    /** The simulator's replies are there at once, so only a missing one waits. Its notifications take a thread. */
    private static final Duration SHORT = Duration.ofMillis(150);

    private static final Duration AMPLE = Duration.ofSeconds(10);
    private static final List<Case> CASES = new ArrayList<>();

    private record Case(String check, Supplier<BentReader> sound, Consumer<BentReader> damage) {
        @Override
        public String toString() {
            return check;
        }
    }

    static {
        descriptors();
        power();
        transfers();
        parametersAndErrors();
        controlAndNotifications();
        frames();
        acs();
    }

    static List<Case> cases() {
        return CASES;
    }

    @ParameterizedTest
    @MethodSource("cases")
    void check_passesTheSoundReaderAndFailsTheBrokenOne(Case each) throws Exception {
        Result sound = judge(each.check, each.sound.get(), each.check.equals("notify.movement") ? AMPLE : SHORT);
        assertEquals(Verdict.PASS, sound.verdict(), sound::toString);

        BentReader broken = each.sound.get();
        each.damage.accept(broken);
        Result result = judge(each.check, broken, SHORT);
        assertEquals(Verdict.FAIL, result.verdict(), result::toString);
        assertFalse(result.detail().isEmpty());
        assertFalse(result.frames().isEmpty(), result::toString);
    }

    @Test
    void cases_coverEveryCheck() {
        List<String> names =
                Conformance.all().checks().stream().map(Check::name).sorted().toList();
        assertEquals(names, CASES.stream().map(Case::check).distinct().sorted().toList());
    }

    private static Result judge(String check, BentReader reader, Duration timeout) throws Exception {
        Conformance conformance = Conformance.all()
                .only(List.of(check))
                .withTimeout(timeout)
                .withCardMovement(Duration.ofSeconds(30), slot -> reader.reader.remove(0));
        return reader.judge(conformance).results().get(0);
    }

    private static void add(String check, String spec, Consumer<BentReader> damage) {
        CASES.add(new Case(check, () -> BentReader.of(spec), damage));
    }

    private static void descriptor(String check, int offset, String hex) {
        add("descriptor." + check, "extended-apdu", reader -> reader.descriptors(offset, hex));
    }

    private static void descriptors() {
        descriptor("class", INTERFACE + 7, "05");
        descriptor("endpoints", ENDPOINTS + 3, "02");
        descriptor("packet-size", ENDPOINTS + 11, "3000");
        descriptor("type", CLASS + 1, "FF");
        descriptor("release", CLASS + 2, "0A01");
        descriptor("voltages", CLASS + 5, "0F");
        descriptor("protocols", CLASS + 6, "00");
        descriptor("protocols", CLASS + 8, "01");
        descriptor("clock", CLASS + 14, "0100");
        descriptor("data-rate", CLASS + 23, "01000000");
        descriptor("ifsd", CLASS + 28, "00");
        descriptor("mechanical", CLASS + 36, "10");
        descriptor("features", CLASS + 43, "80");
        descriptor("level", CLASS + 42, "06");
        descriptor("negotiation", CLASS + 40, "FA");
        descriptor("apdu-level", CLASS + 40, "3A");
        descriptor("apdu-level", CLASS + 40, "B8");
        descriptor("message-length", CLASS + 44, "0E01");
        descriptor("pin-support", CLASS + 52, "04");
        descriptor("busy-slots", CLASS + 53, "00");
        CASES.add(new Case(
                "descriptor.wake-up",
                () -> BentReader.of("tpdu").descriptors(CLASS + 42, "11").descriptors(CONFIGURATION + 7, "A0"),
                reader -> reader.descriptors(CONFIGURATION + 7, "80")));
    }

    private static void power() {
        add("status.empty", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "42FB"));
        add("status.active", "tpdu:t0", reader -> reader.replies(SLOT_STATUS, STATUS, "01"));
        add("status.inactive", "tpdu:t0", reader -> reader.replies(SLOT_STATUS, STATUS, "00"));
        add("power.on", "tpdu:t0", reader -> reader.replies(POWER_ON, (in, out) -> withData(out, Bytes.EMPTY)));
        add("power.on", "tpdu:t0", reader -> reader.replies(POWER_ON, STATUS, "4107"));
        add(
                "power.warm-reset",
                "short-apdu:t0",
                reader -> reader.fault(Fault.rewrite((in, out) -> withData(out, Bytes.EMPTY))
                        .onlyFor(POWER_ON)
                        .at(2)));
        add("power.off", "tpdu:t0", reader -> reader.replies(POWER_OFF, STATUS, "00"));
        add("power.on-empty", "tpdu", reader -> reader.replies(POWER_ON, STATUS, "0200"));
        add("power.off-empty", "tpdu", reader -> reader.replies(POWER_OFF, STATUS, "01"));
        add("atr.valid", "tpdu:t0", reader -> reader.replies(POWER_ON, DATA, "3C"));
        add("atr.valid", "tpdu:t1", reader -> reader.replies(POWER_ON, (in, out) -> flipLast(out)));
    }

    private static void transfers() {
        add("transfer.response", "short-apdu:t1", reader -> reader.replies(XFR_BLOCK, SPECIFIC, "01"));
        add(
                "transfer.response",
                "tpdu:t0",
                reader -> reader.replies(XFR_BLOCK, (in, out) -> withData(out, Bytes.of(0x90))));
        add("transfer.t1-block", "tpdu:t1", reader -> reader.replies(XFR_BLOCK, (in, out) -> flipLast(out)));
        add("transfer.empty", "tpdu", reader -> reader.replies(XFR_BLOCK, STATUS, "02"));
        add("transfer.unpowered", "tpdu:t0", reader -> reader.replies(XFR_BLOCK, STATUS, "01"));
        add("chain.command", "extended-apdu:t1", reader -> reader.replies(XFR_BLOCK, SPECIFIC, "00"));
        add("chain.command", "extended-apdu:t1", reader -> reader.replies(XFR_BLOCK, SPECIFIC, "10"));
        add("chain.response", "extended-apdu:t1", reader -> reader.replies(XFR_BLOCK, SPECIFIC, "01"));
        add("chain.bad-level", "extended-apdu:t1", reader -> reader.replies(XFR_BLOCK, STATUS, "00"));
        add("packet.full-reply", "short-apdu:t1", reader -> reader.fault(Fault.unterminatedReply()));
        add(
                "packet.full-command",
                "tpdu",
                reader -> reader.replies(XFR_BLOCK, (in, out) -> in.length() == 128 ? Bytes.EMPTY : out));
        add(
                "packet.long-command",
                "tpdu",
                reader -> reader.replies(XFR_BLOCK, (in, out) -> in.length() == 65 ? Bytes.EMPTY : out));
    }

    private static void parametersAndErrors() {
        add("parameters.get", "tpdu:t0", reader -> reader.replies(GET_PARAMETERS, SPECIFIC, "01"));
        add("parameters.values", "short-apdu:t1", reader -> reader.replies(GET_PARAMETERS, DATA + 1, "00"));
        add("parameters.set", "tpdu:t0", reader -> reader.replies(SET_PARAMETERS, DATA + 2, "07"));
        add("parameters.reset", "tpdu:t0", reader -> reader.replies(RESET_PARAMETERS, DATA + 2, "07"));
        for (String check : List.of("bad-protocol", "bad-rate", "bad-length")) {
            add(
                    "parameters." + check,
                    "tpdu:t0",
                    reader -> reader.replies(SET_PARAMETERS, (in, out) -> {
                        return withData(patch(out, STATUS, "0000" + in.slice(7, 8)), in.slice(DATA));
                    }));
        }
        add("error.bad-slot", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "0200"));
        add("error.bad-slot", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "42FE"));
        add("error.bad-type", "tpdu", reader -> reader.replies(UNDEFINED, ERROR, "FB"));
        add("error.bad-type", "tpdu", reader -> reader.fault(Fault.lostReply().onlyFor(UNDEFINED)));
        add("error.bad-length", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "0200"));
        add("error.bad-voltage", "tpdu:t0", reader -> reader.replies(POWER_ON, STATUS, "0000"));
        add("error.unsupported", "tpdu", reader -> reader.replies(MECHANICAL, STATUS, "02"));
        add("error.cleared", "tpdu", reader -> spoilStatusAfter(reader, UNDEFINED, "4200"));
    }

    private static void controlAndNotifications() {
        add("abort.handshake", "tpdu", reader -> reader.stallsRequest(0x01));
        add("abort.handshake", "tpdu", reader -> reader.replies(ABORT, STATUS, "42FF"));
        add("abort.resumes", "tpdu", reader -> spoilStatusAfter(reader, ABORT, "42FF"));
        CASES.add(new Case(
                "request.clocks",
                () -> BentReader.of("tpdu").descriptors(CLASS + 18, "01").answersRequest(0x02, "A00F0000"),
                reader -> reader.stallsRequest(0x02)));
        CASES.add(new Case(
                "request.data-rates",
                () -> BentReader.of("tpdu").descriptors(CLASS + 27, "02").answersRequest(0x03, "002A0000 90D00300"),
                reader -> reader.answersRequest(0x03, "002A0000")));
        add(
                "request.clear-halt",
                "tpdu",
                reader -> reader.afterClearHalt(
                        () -> reader.fault(Fault.lostReply().at(1))));
        for (String packet : List.of("500300", "500F", "50", "5203", "510000")) {
            CASES.add(new Case(
                    "notify.format",
                    () -> BentReader.of("tpdu:t0").notifiesOnly("5003"),
                    reader -> reader.notifiesOnly(packet)));
        }
        CASES.add(new Case(
                "notify.state",
                () -> BentReader.of("tpdu:t0").notifiesOnly("5003"),
                reader -> reader.notifiesOnly("5002")));
        add("notify.movement", "tpdu:t0", reader -> reader.notifications(packet -> Bytes.of(0x50, packet.get(1) & 1)));
    }

    private static void frames() {
        add("frame.sequence", "tpdu", reader -> reader.fault(Fault.wrongSequence()));
        add(
                "frame.sequence",
                "tpdu",
                reader -> reader.replies(SLOT_STATUS, (in, out) -> in.get(6) == 0 ? patch(out, 6, "01") : out));
        add("frame.sequence", "tpdu", reader -> reader.replies(SLOT_STATUS, 6, "00"));
        add("frame.slot", "acr1222l", reader -> reader.replies(POWER_OFF, 5, "00"));
        add("frame.type", "tpdu", reader -> reader.replies(GET_PARAMETERS, 0, "81"));
        add("frame.length", "tpdu", reader -> reader.fault(Fault.paddedReply()));
        add("frame.length", "tpdu", reader -> reader.fault(Fault.truncatedReply()));
        add("frame.length", "tpdu", reader -> reader.fault(Fault.splitReply()));
        add("frame.length", "tpdu", reader -> reader.replies(SLOT_STATUS, 1, "FFFFFFFF"));
        add(
                "frame.max-length",
                "tpdu",
                reader -> reader.replies(GET_PARAMETERS, (in, out) -> withData(out, Bytes.of(new byte[262]))));
        add("frame.slot-status", "tpdu", reader -> reader.replies(SLOT_STATUS, SPECIFIC, "04"));
        add(
                "frame.slot-status",
                "tpdu",
                reader -> reader.replies(SLOT_STATUS, (in, out) -> withData(out, Bytes.of(0))));
        add("frame.status-bits", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "06"));
        add("frame.status-bits", "tpdu", reader -> reader.replies(SLOT_STATUS, STATUS, "03"));
        add("frame.error-code", "tpdu", reader -> reader.replies(GET_PARAMETERS, ERROR, "D0"));
        add("frame.single-reply", "tpdu", reader -> reader.fault(Fault.duplicateReply()));
        add(
                "frame.single-reply",
                "tpdu",
                reader -> reader.fault(Fault.duplicateReply().at(3)));
        add("frame.answered", "tpdu", reader -> reader.fault(Fault.lostReply().onlyFor(GET_PARAMETERS)));
        add("frame.answered", "tpdu", reader -> reader.fault(Fault.stall().at(3)));
    }

    private static void acs() {
        add("acs.packet-size", "acr1552u", reader -> reader.descriptors(ENDPOINTS + 4, "10"));
        add("acs.atr", "acr122u:classic1k", reader -> reader.replies(POWER_ON, DATA + 2, "81"));
        add("acs.uid", "acr1222l:classic1k", reader -> reader.answers("FFCA000000", "0102039000"));
        add("acs.ats", "acr1552u:iso14443a", reader -> reader.answers("FFCA010000", "06757781029000"));
        add("acr122u.firmware", "acr122u", reader -> reader.answers("FF00480000", "414352313232553230379000"));
        add("acr122u.picc-parameter", "acr122u", reader -> reader.answers("FF00500000", "6300"));
        add("acr122u.led-state", "acr122u:classic1k", reader -> reader.answers("FF0040000400000000", "9004"));
        add(
                "acr122u.chip-status",
                "acr122u:classic1k",
                reader -> reader.answers("FF00000002D404", "D50500000180 9000"));
        add("acr1222l.slots", "acr1222l", reader -> reader.descriptors(CLASS + 4, "01"));
        add("acr1222l.firmware", "acr1222l", reader -> reader.answers("E000001800", "E100000002 4107"));
        add("acr1222l.serial", "acr1222l", reader -> reader.answers("E000003300", "E100000002 3031"));
        add("acr1222l.picc-parameter", "acr1222l", reader -> reader.answers("E000002000", "E100000002 03"));
        add("acr1222l.ui-behaviour", "acr1222l", reader -> reader.answers("E000002100", "8F"));
        add("acr1222l.storage", "acr1222l", reader -> reader.answers("FF004C00000003", "6300"));
        add("acr1222l.bare-firmware", "acr1222l", reader -> reader.answers("FF00480000", "6300"));
        acr1552u("firmware", "E000001800", "E100000000");
        acr1552u("serial", "E000003300", "E100000010 3031");
        acr1552u("picc-status", "E000002500", "E100000001 04");
        acr1552u("picc-type", "E000003500", "E100000002 CC04");
        acr1552u("polling-option", "E000002300", "E200000001 8B");
        acr1552u("polling-type", "E000012000", "E100000001 07");
        acr1552u("ui-behaviour", "E000002100", "E100000002 0909");
        acr1552u("keyboard-format", "E000009000", "E100000001 00");
        acr1552u("host-interface", "E000009300", "E100000001 03");
        acr1552u("leds", "E000002900", "E100000000");
        acr1552u("auto-pps", "E000002400", "E100000002 0400");
        acr1552u("rf-power", "E000005000", "E100000001 06");
    }

    private static void acr1552u(String check, String command, String reply) {
        add("acr1552u." + check, "acr1552u", reader -> reader.answers(command, reply));
    }

    private static void spoilStatusAfter(BentReader reader, int type, String statusAndError) {
        AtomicBoolean seen = new AtomicBoolean();
        reader.fault(Fault.rewrite(
                (in, out) -> seen.getAndSet(in.get(0) == type) ? patch(out, STATUS, statusAndError) : out));
    }

    private static Bytes flipLast(Bytes bytes) {
        int last = bytes.length() - 1;
        return bytes.slice(0, last).concat(Bytes.of(bytes.get(last) ^ 1));
    }
}
