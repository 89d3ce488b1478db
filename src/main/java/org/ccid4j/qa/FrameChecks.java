package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Text;

/** What holds for every reply (CCID 1.1, section 6.2). Each rule is applied to all the traffic of the run. */
final class FrameChecks {
    private static final int PAST_A_WRAP = 258;
    private static final int RESERVED_STATUS_BITS = 0x3C;
    private static final int RESERVED_STATE = 3;
    private static final int FIRST_VENDOR_ERROR = 0x81;
    private static final int LAST_VENDOR_ERROR = 0xC0;
    private static final Set<Integer> NAMED_ERRORS =
            Set.of(0xFF, 0xFE, 0xFD, 0xFC, 0xFB, 0xF8, 0xF7, 0xF6, 0xF5, 0xF4, 0xF3, 0xF2, 0xF0, 0xEF, 0xE0);

    private FrameChecks() {}

    private interface ExchangeRule {
        void apply(Exchange exchange) throws Finding;
    }

    private interface ReplyRule {
        void apply(Probe probe, Exchange exchange, RawReply reply) throws Finding;
    }

    static List<Check> all() {
        return List.of(
                check("sequence", "A reply echoes bSeq, also where that wraps from FF to 00.", FrameChecks::sequence),
                ofReplies("slot", "A reply echoes bSlot.", (probe, exchange, reply) -> {
                    require(reply.slot() == exchange.slot(), "bSlot is " + reply.slot() + ", not " + exchange.slot());
                }),
                ofReplies("type", "A reply has the type that goes with its command.", FrameChecks::type),
                check("length", "A reply is one transfer of exactly 10 + dwLength bytes.", FrameChecks::length),
                ofReplies("max-length", "No reply is longer than dwMaxCCIDMessageLength.", (probe, exchange, reply) -> {
                    long limit = probe.descriptor().maxMessageLength();
                    require(reply.bytes().length() <= limit, reply.bytes().length() + " bytes, over " + limit);
                }),
                ofReplies("slot-status", "A SlotStatus has no data, and a defined bClockStatus.", FrameChecks::status),
                ofReplies("status-bits", "bStatus uses no reserved bit or value.", (probe, exchange, reply) -> {
                    require(
                            (reply.status() & RESERVED_STATUS_BITS) == 0
                                    && reply.cardState() != RESERVED_STATE
                                    && reply.commandState() != RESERVED_STATE,
                            "bStatus is " + Text.hex(reply.status(), 2));
                }),
                ofReplies("error-code", "A failure gives no reserved bError.", (probe, exchange, reply) -> {
                    int error = reply.error();
                    boolean vendors = error >= FIRST_VENDOR_ERROR && error <= LAST_VENDOR_ERROR;
                    require(
                            !reply.blamesCard() || vendors || NAMED_ERRORS.contains(error),
                            "bError is " + Text.hex(error, 2));
                }),
                check("single-reply", "A command gets one final reply, and no more.", FrameChecks::singleReply),
                check("answered", "Every command is answered, and the reader still answers at the end.", probe -> {
                    addTraffic(probe);
                    for (Exchange exchange : probe.run().wire().log()) {
                        probe.showOnly(exchange.frames);
                        boolean allowed = exchange.isAnswered() || exchange.ending == Exchange.Ending.ENDLESS;
                        require(allowed, exchange.name() + " " + exchange.ending.words);
                    }
                    probe.showOnly(List.of());
                    skipIf(probe.run().error().isPresent(), "the run was cut short");
                    require(!probe.run().isDead(), "the reader answers nothing, even after a reset of its port");
                }));
    }

    private static void sequence(Probe probe) throws Finding, ReaderException {
        int sent = 0;
        try {
            while (sent < PAST_A_WRAP) {
                Exchange exchange = probe.attempt(probe.number(CcidCommand.getSlotStatus()));
                if (exchange.reply().sequence() != exchange.sequence()) {
                    break;
                }
                sent++;
            }
        } catch (Finding noReply) {
            // The rules on lengths and answers report that. What came before it is still judged here.
            probe.keepSilence();
        }
        List<Exchange> lagging = new ArrayList<>();
        forEachReply(probe, (same, exchange, reply) -> {
            boolean lags = probe.isModel(Probe.ACR122U)
                    && exchange.command.length() > probe.run().wire().outPacketSize()
                    && reply.sequence() == ((exchange.sequence() - 1) & 0xFF);
            if (lags) {
                lagging.add(exchange);
            }
            require(
                    lags || reply.sequence() == exchange.sequence(),
                    "bSeq is " + Text.hex(reply.sequence(), 2) + ", not " + Text.hex(exchange.sequence(), 2));
        });
        lagging.stream().findFirst().ifPresent(exchange -> probe.showOnly(exchange.frames));
        quirkIf(!lagging.isEmpty(), "older ACR122Us give the previous bSeq after a command of several packets");
        skipIf(sent < PAST_A_WRAP, "the reader did not answer all the way to the wrap");
    }

    /** A reader that does not know a command cannot know its reply, and answers with a SlotStatus. */
    private static void type(Probe probe, Exchange exchange, RawReply reply) throws Finding {
        ReplyType expected = exchange.type().map(CommandType::replyType).orElse(ReplyType.SLOT_STATUS);
        boolean unknown = reply.failedWith(RawReply.NOT_SUPPORTED) && reply.is(ReplyType.SLOT_STATUS);
        require(
                reply.is(expected) || unknown,
                exchange.name() + " got type " + reply.bytes().slice(0, 1) + ", not " + Text.hex(expected.code(), 2));
    }

    private static void status(Probe probe, Exchange exchange, RawReply reply) throws Finding {
        if (reply.is(ReplyType.SLOT_STATUS)) {
            require(reply.declaredLength() == 0, "dwLength is " + reply.declaredLength());
            require(reply.failed() || reply.specific() <= 3, "bClockStatus is " + Text.hex(reply.specific(), 2));
        }
    }

    private static void length(Probe probe) throws Finding, ReaderException {
        addTraffic(probe);
        forEachExchange(probe, exchange -> {
            require(!exchange.wasSplit, "the reply goes on behind a short packet");
            for (RawReply reply : exchange.replies) {
                int length = reply.bytes().length();
                require(reply.hasHeader(), "the reply has " + length + " bytes, less than a header");
                long declared = RawReply.HEADER + reply.declaredLength();
                require(length == declared, "the reply has " + length + " bytes, not " + declared);
            }
        });
    }

    private static void singleReply(Probe probe) throws Finding, ReaderException {
        addTraffic(probe);
        forEachExchange(probe, exchange -> require(!exchange.sawRepeat, "the previous reply came again"));
        // The last reply of all has no later exchange that a repeat could show up in.
        Bytes extra = probe.wire().poll(probe.patience().quiet()).orElse(Bytes.EMPTY);
        probe.show(Frame.Kind.REPLY, extra);
        require(extra.isEmpty(), "a second message followed");
    }

    /** Gives a check that runs alone something to judge: two kinds of reply, and a refusal on most readers. */
    private static void addTraffic(Probe probe) throws Finding, ReaderException {
        if (probe.run().wire().log().size() >= PAST_A_WRAP) {
            return;
        }
        try {
            probe.send(CcidCommand.getSlotStatus());
            probe.send(CcidCommand.getParameters());
        } catch (Finding noReply) {
            probe.keepSilence();
        }
    }

    private static void forEachExchange(Probe probe, ExchangeRule rule) throws Finding {
        List<Exchange> log = probe.run().wire().log();
        skipIf(log.stream().allMatch(exchange -> exchange.replies.isEmpty()), "no reply came");
        for (Exchange exchange : log) {
            probe.showOnly(exchange.frames);
            rule.apply(exchange);
        }
    }

    private static void forEachReply(Probe probe, ReplyRule rule) throws Finding {
        List<Exchange> log = probe.run().wire().log();
        skipIf(
                log.stream().flatMap(exchange -> exchange.replies.stream()).noneMatch(RawReply::hasHeader),
                "no reply with a whole header came");
        forEachExchange(probe, exchange -> {
            for (RawReply reply : exchange.replies) {
                if (reply.hasHeader()) {
                    rule.apply(probe, exchange, reply);
                }
            }
        });
    }

    private static Check ofReplies(String name, String rule, ReplyRule body) {
        return check(name, rule, probe -> {
            addTraffic(probe);
            forEachReply(probe, body);
        });
    }

    private static Check check(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.TRAFFIC, "frame." + name, rule, body);
    }
}
