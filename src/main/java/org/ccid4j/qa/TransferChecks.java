package org.ccid4j.qa;

import static org.ccid4j.qa.Finding.quirkIf;
import static org.ccid4j.qa.Finding.require;
import static org.ccid4j.qa.Finding.skipIf;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.Chaining;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.Feature;
import org.ccid4j.ccid.ProtocolParameters;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.iso7816.Protocol;

/** XfrBlock, chaining and packet boundaries (CCID 1.1, sections 3.1.3, 6.1.4 and 6.2.1). */
final class TransferChecks {
    // bChainParameter.
    private static final int WHOLE = 0x00;
    private static final int FIRST = 0x01;
    private static final int LAST = 0x02;
    private static final int MIDDLE = 0x03;
    private static final int CONTINUE = 0x10;

    private static final int UNDEFINED_LEVEL = 0x04;
    private static final int STATUS_WORD = 2;
    private static final int SHORTEST_COMMAND = RawReply.HEADER + 6;
    private static final int LONGEST_CHAINED = 0xFF00;
    private static final int MAX_PIECES = 64;
    private static final int DEFAULT_RATE = 0x11;
    private static final int DEFAULT_WAITING = 0x4D;
    private static final int DEFAULT_IFSC = 32;

    private TransferChecks() {}

    static List<Check> all() {
        return List.of(
                slot("transfer.response", "XfrBlock returns a status word, unchained.", TransferChecks::response),
                slot("transfer.t1-block", "At TPDU level a T=1 block comes back unaltered.", TransferChecks::block),
                slot("transfer.empty", "XfrBlock to an empty slot fails.", probe -> {
                    probe.needEmptySlot();
                    requireRefusal(probe, probe.send(CcidCommand.xfrBlock(usualSelect())));
                }),
                slot("transfer.unpowered", "XfrBlock to a card that is not powered fails.", probe -> {
                    probe.needCard();
                    skipIf(probe.status().cardState() == RawReply.ACTIVE, "the card stays powered");
                    skipIf(probe.descriptor().has(Feature.AUTO_ACTIVATION), "the reader powers cards by itself");
                    requireRefusal(probe, probe.send(CcidCommand.xfrBlock(usualSelect())));
                }),
                slot(
                        "chain.command",
                        "A long APDU is taken in pieces, each asked for with 10.",
                        TransferChecks::command),
                slot("chain.response", "A long response comes in pieces marked 01, 03 and 02.", TransferChecks::pieces),
                slot("chain.bad-level", "An undefined wLevelParameter fails.", probe -> {
                    Bytes apdu = HarmlessApdus.ofLength(powerAtExtendedLevel(probe), HarmlessApdus.USUAL_LENGTH);
                    Bytes level = Bytes.of(0, UNDEFINED_LEVEL, 0);
                    RawReply reply = probe.send(new CcidCommand(CommandType.XFR_BLOCK, level, apdu));
                    require(reply.failed(), "XfrBlock " + reply.outcome());
                }),
                slot(
                        "packet.full-reply",
                        "A zero-length packet ends a reply that fills its last packet.",
                        TransferChecks::fullReply),
                new Check(
                        Check.Scope.INTERFACE,
                        "packet.full-command",
                        "A command that fills its last packet is answered with no zero-length packet behind it.",
                        probe -> sendOfLengths(probe, 0)),
                new Check(
                        Check.Scope.INTERFACE,
                        "packet.long-command",
                        "A command a byte short of a packet boundary, or a byte over it, is answered.",
                        probe -> sendOfLengths(probe, -1, 1)));
    }

    private static void response(Probe probe) throws Finding, ReaderException {
        Atr atr = powerForApdus(probe);
        Bytes apdu = atr.storageCard().isPresent() ? HarmlessApdus.GET_UID : usualSelect();
        RawReply reply = answerOfCard(probe, probe.send(CcidCommand.xfrBlock(apdu)));
        require(
                reply.data().length() >= STATUS_WORD,
                "the response has " + reply.data().length() + " bytes");
        require(reply.specific() == WHOLE, chaining(reply));
    }

    private static void block(Probe probe) throws Finding, ReaderException {
        skipIf(
                probe.descriptor().level() != ExchangeLevel.TPDU,
                "the level is " + probe.descriptor().level());
        Atr atr = probe.powerOn();
        skipIf(
                atr.protocols().indexOf(Protocol.T1) != 0
                        || !probe.descriptor().protocols().contains(Protocol.T1),
                "needs a card that starts in T=1");
        skipIf(atr.ta(2).isPresent() || atr.tc(3).orElse(0) != 0, "needs a card with an LRC and the default rate");
        if (!probe.descriptor().has(Feature.AUTO_NEGOTIATION)) {
            probe.send(CcidCommand.setParameters(new ProtocolParameters.ForT1(
                    DEFAULT_RATE,
                    atr.isInverseConvention(),
                    false,
                    atr.tc(1).orElse(0),
                    atr.tb(3).orElse(DEFAULT_WAITING),
                    0,
                    atr.ta(3).orElse(DEFAULT_IFSC),
                    0)));
        }
        Bytes block = answerOfCard(probe, probe.send(CcidCommand.xfrBlock(HarmlessApdus.IFS_REQUEST)))
                .data();
        int checksum = IntStream.range(0, block.length()).map(block::get).reduce(0, (a, b) -> a ^ b);
        // The card may prefer an R-block or a request of its own, which the reader must pass on just as well.
        require(
                block.length() >= 4 && block.length() == 4 + block.get(2) && checksum == 0,
                "expected a sound block such as " + HarmlessApdus.IFS_RESPONSE);
    }

    private static void command(Probe probe) throws Finding, ReaderException {
        Atr atr = powerAtExtendedLevel(probe);
        int room = room(probe);
        Bytes apdu = HarmlessApdus.ofLength(atr, room + HarmlessApdus.USUAL_LENGTH);
        RawReply first = probe.send(CcidCommand.xfrBlock(0, Chaining.FIRST, apdu.slice(0, room)));
        skipIf(first.failed() && first.error() != RawReply.BAD_LEVEL, "the first piece " + first.outcome());
        require(!first.failed(), "the first piece " + first.outcome());
        skipIf(first.specific() == WHOLE && first.data().length() == STATUS_WORD, "the card refused the header");
        require(first.specific() == CONTINUE && first.data().isEmpty(), "after the first piece, " + chaining(first));
        RawReply last = probe.send(CcidCommand.xfrBlock(0, Chaining.LAST, apdu.slice(room)));
        require(!last.failedWith(RawReply.BAD_LEVEL), "the last piece " + last.outcome());
        require(last.failed() || last.specific() <= FIRST, "after the last piece, " + chaining(last));
    }

    private static void pieces(Probe probe) throws Finding, ReaderException {
        Atr atr = powerAtExtendedLevel(probe);
        int wanted = Math.min(2 * room(probe) + HarmlessApdus.USUAL_LENGTH, LONGEST_CHAINED);
        RawReply reply = probe.send(CcidCommand.xfrBlock(HarmlessApdus.read(atr, wanted)));
        skipIf(reply.failed() || reply.specific() == WHOLE, "needs a card that gives a long response to READ BINARY");
        require(reply.specific() == FIRST, "in the first piece, " + chaining(reply));
        int total = reply.data().length();
        for (int count = 1; reply.specific() != LAST; count++) {
            skipIf(count == MAX_PIECES, "the response has over " + MAX_PIECES + " pieces");
            reply = answerOfCard(probe, probe.send(CcidCommand.xfrBlock(0, Chaining.CONTINUE, Bytes.EMPTY)));
            require(reply.specific() == MIDDLE || reply.specific() == LAST, "in a later piece, " + chaining(reply));
            total += reply.data().length();
            require(total <= wanted + STATUS_WORD, "the pieces hold more than the " + wanted + " bytes asked for");
        }
    }

    private static void fullReply(Probe probe) throws Finding, ReaderException {
        int packet = probe.wire().inPacketSize();
        int count = (SHORTEST_COMMAND + packet - 1) / packet * packet - RawReply.HEADER - STATUS_WORD;
        skipIf(count > 0xFF, "no short response fills a packet of " + packet + " bytes");
        Atr atr = powerForApdus(probe);
        // Cards with a file answer the first at this length, and test cards that echo their input the second.
        for (Bytes apdu : List.of(HarmlessApdus.read(atr, count), HarmlessApdus.ofLength(atr, count + 5))) {
            Bytes frame = probe.number(CcidCommand.xfrBlock(apdu));
            Exchange exchange = probe.attempt(frame, probe.patience().card(), true);
            if (exchange.reply().bytes().length() % packet == 0 && !exchange.wasSplit) {
                Optional<Bytes> next = probe.wire().poll(probe.patience().brief());
                require(next.isPresent(), "no packet followed");
                next.filter(bytes -> !bytes.isEmpty()).ifPresent(bytes -> probe.show(Frame.Kind.REPLY, bytes));
                require(next.get().isEmpty(), "more data followed");
                return;
            }
        }
        throw Finding.skip("needs a card that gives a response of " + count + " bytes");
    }

    /** No card is powered, so the commands are refused, which takes the reader receiving them first. */
    private static void sendOfLengths(Probe probe, int... offsets) throws Finding, ReaderException {
        int packet = probe.wire().outPacketSize();
        long longest = Math.min(probe.descriptor().maxMessageLength(), RawReply.HEADER + HarmlessApdus.LONGEST_SHORT);
        int[] lengths = IntStream.of(1, 2, 3)
                .flatMap(packets -> IntStream.of(offsets).map(offset -> packets * packet + offset))
                .filter(length -> length >= SHORTEST_COMMAND && length <= longest)
                .toArray();
        skipIf(lengths.length == 0, "no short APDU reaches the end of a packet of " + packet + " bytes");
        for (int length : lengths) {
            probe.send(CcidCommand.xfrBlock(HarmlessApdus.select(length - RawReply.HEADER)));
        }
    }

    /** Powers a card that takes an APDU as it is: at APDU level any card, and at TPDU level one that starts in T=0. */
    private static Atr powerForApdus(Probe probe) throws Finding, ReaderException {
        ExchangeLevel level = probe.descriptor().level();
        skipIf(level == ExchangeLevel.CHARACTER, "the level is " + level);
        Atr atr = probe.powerOn();
        skipIf(
                level == ExchangeLevel.TPDU && atr.protocols().indexOf(Protocol.T0) != 0,
                "needs a card that starts in T=0");
        // A reader that negotiates by itself may have moved such a card to T=1.
        skipIf(
                level == ExchangeLevel.TPDU
                        && probe.descriptor().has(Feature.AUTO_NEGOTIATION)
                        && atr.protocols().size() > 1,
                "needs a card that speaks only T=0");
        return atr;
    }

    private static Atr powerAtExtendedLevel(Probe probe) throws Finding, ReaderException {
        ExchangeLevel level = probe.descriptor().level();
        skipIf(level != ExchangeLevel.EXTENDED_APDU, "the level is " + level);
        return probe.powerOn();
    }

    /** The data bytes in one message. */
    private static int room(Probe probe) throws Finding {
        long room = probe.descriptor().maxMessageLength() - RawReply.HEADER;
        skipIf(room >= LONGEST_CHAINED || room < HarmlessApdus.USUAL_LENGTH, "a message holds " + room + " bytes");
        return (int) room;
    }

    private static RawReply answerOfCard(Probe probe, RawReply reply) throws Finding {
        skipIf(reply.blamesCard(), "the card does not answer: XfrBlock " + reply.outcome());
        quirkIfSilentSuccess(probe, reply);
        require(!reply.failed(), "XfrBlock " + reply.outcome());
        return reply;
    }

    private static void requireRefusal(Probe probe, RawReply reply) throws Finding {
        quirkIfSilentSuccess(probe, reply);
        require(reply.failed(), "XfrBlock " + reply.outcome());
    }

    private static void quirkIfSilentSuccess(Probe probe, RawReply reply) throws Finding {
        quirkIf(
                probe.isModel(Probe.ACR122U)
                        && !reply.failed()
                        && reply.data().isEmpty()
                        && reply.error() == RawReply.MUTE,
                "the ACR122U reports a card that does not answer as an empty success with bError FE");
    }

    private static Bytes usualSelect() {
        return HarmlessApdus.select(HarmlessApdus.USUAL_LENGTH);
    }

    private static String chaining(RawReply reply) {
        return "bChainParameter is " + Text.hex(reply.specific(), 2) + " with "
                + reply.data().length() + " bytes";
    }

    private static Check slot(String name, String rule, Check.Body body) {
        return new Check(Check.Scope.SLOT, name, rule, body);
    }
}
