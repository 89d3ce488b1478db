package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Feature;
import org.ccid4j.internal.Text;

/** GetParameters, SetParameters and ResetParameters (CCID 1.1, sections 6.1.5 to 6.1.7 and 6.2.3). */
final class ParameterChecks {
    private static final int T0_LENGTH = 5;
    private static final int T1_LENGTH = 7;
    private static final int UNDEFINED_PROTOCOL = 0x02;
    private static final int FIRST_SYNCHRONOUS_PROTOCOL = 0x80;
    /** ISO 7816-3 reserves both Fi 7 and Di 0. */
    private static final int UNDEFINED_RATE = 0x70;

    private static final Set<Integer> T0_FLAGS = Set.of(0x00, 0x02);
    private static final Set<Integer> T1_FLAGS = Set.of(0x10, 0x11, 0x12, 0x13);
    private static final int FLAGS = 1;
    private static final int CLOCK_STOP = 4;

    private ParameterChecks() {}

    static List<Check> all() {
        return List.of(
                check("get", "GetParameters returns 5 bytes for T=0 or 7 for T=1.", probe -> {
                    probe.powerOn();
                    requireSound(ask(probe, CcidCommand.getParameters()));
                }),
                check(
                        "values",
                        "The checksum, convention and clock stop have defined values.",
                        ParameterChecks::values),
                check("set", "What SetParameters reports as set, GetParameters returns.", probe -> {
                    RawReply current = current(probe);
                    requireLasting(probe, set(current.specific(), current.data()));
                }),
                check("reset", "What ResetParameters reports as set, GetParameters returns.", probe -> {
                    current(probe);
                    requireLasting(probe, CcidCommand.resetParameters());
                }),
                check("bad-protocol", "An undefined protocol is not accepted.", probe -> {
                    RawReply reply =
                            change(probe, set(UNDEFINED_PROTOCOL, current(probe).data()));
                    require(reply.failed() || reply.specific() != UNDEFINED_PROTOCOL, "the reader took protocol 2");
                }),
                check("bad-rate", "A reserved pair of Fi and Di is not accepted.", probe -> {
                    RawReply current = current(probe);
                    Bytes rate = Bytes.of(UNDEFINED_RATE);
                    RawReply reply = change(
                            probe,
                            set(current.specific(), rate.concat(current.data().slice(1))));
                    require(reply.failed() || !reply.data().startsWith(rate), "the reader took bmFindexDindex 70");
                }),
                check("bad-length", "SetParameters with too few bytes fails.", probe -> {
                    RawReply current = current(probe);
                    RawReply reply =
                            change(probe, set(current.specific(), current.data().slice(0, T0_LENGTH - 1)));
                    require(reply.failed(), "SetParameters " + reply.outcome());
                }));
    }

    private static void values(Probe probe) throws Finding, ReaderException {
        RawReply reply = current(probe);
        int flags = reply.data().get(FLAGS);
        require((reply.specific() == 0 ? T0_FLAGS : T1_FLAGS).contains(flags), "bmTCCKS is " + Text.hex(flags, 2));
        require(
                reply.data().get(CLOCK_STOP) <= 3,
                "bClockStop is " + Text.hex(reply.data().get(CLOCK_STOP), 2));
    }

    private static void requireLasting(Probe probe, CcidCommand command) throws Finding, ReaderException {
        RawReply set = ask(probe, command);
        requireSound(set);
        RawReply got = ask(probe, CcidCommand.getParameters());
        require(got.specific() == set.specific() && got.data().equals(set.data()), "the two replies differ");
    }

    /** The parameters of the powered card, for a check that builds on them. */
    private static RawReply current(Probe probe) throws Finding, ReaderException {
        probe.powerOn();
        RawReply reply = ask(probe, CcidCommand.getParameters());
        skipIf(!isSound(reply), "GetParameters gives nothing to build on");
        return reply;
    }

    /** A reader may lack any of the three commands, and may refuse a value that it cannot change. */
    private static RawReply ask(Probe probe, CcidCommand command) throws Finding, ReaderException {
        RawReply reply = probe.send(command);
        skipIf(reply.failed(), command.type() + " " + reply.outcome());
        skipIf(reply.specific() >= FIRST_SYNCHRONOUS_PROTOCOL, "the card is a synchronous one");
        return reply;
    }

    private static RawReply change(Probe probe, CcidCommand command) throws Finding, ReaderException {
        skipIf(probe.descriptor().has(Feature.AUTO_NEGOTIATION), "with feature 40 the host must not change these");
        RawReply reply = probe.send(command);
        skipIf(reply.failedWith(RawReply.NOT_SUPPORTED), "the reader does not support SetParameters");
        return reply;
    }

    private static void requireSound(RawReply reply) throws Finding {
        require(
                isSound(reply),
                "bProtocolNum is " + reply.specific() + " with " + reply.data().length() + " bytes");
    }

    private static boolean isSound(RawReply reply) {
        return reply.specific() <= 1 && reply.data().length() == (reply.specific() == 0 ? T0_LENGTH : T1_LENGTH);
    }

    private static CcidCommand set(int protocol, Bytes structure) {
        return new CcidCommand(CommandType.SET_PARAMETERS, Bytes.of(protocol, 0, 0), structure);
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.SLOT, "parameters." + name, rule, body);
    }
}
