package org.ccid4j.qa;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ccid.CommandType;

/** One command and all that came back for it. {@link Wire} fills it in. */
final class Exchange {
    final Bytes command;
    /** The command, and each transfer that followed. */
    final List<Frame> frames = new ArrayList<>();
    /** Time extensions, and then the final reply. */
    final List<RawReply> replies = new ArrayList<>();

    Ending ending = Ending.ANSWERED;
    /** Whether a reply to an earlier command came again. */
    boolean sawRepeat;
    /** Whether a reply went on behind a short packet. */
    boolean wasSplit;

    enum Ending {
        ANSWERED("was answered"),
        SILENCE("got no answer"),
        STALL("stalled a bulk endpoint"),
        BUS_ERROR("ended in a USB error"),
        ENDLESS("got nothing but time extensions");

        final String words;

        Ending(String words) {
            this.words = words;
        }
    }

    Exchange(Bytes command) {
        this.command = command;
        frames.add(new Frame(Frame.Kind.COMMAND, command));
    }

    Optional<CommandType> type() {
        return CommandType.of(command.get(0));
    }

    String name() {
        return type().map(CommandType::toString).orElse("a message of type " + command.slice(0, 1));
    }

    int slot() {
        return command.get(RawReply.SLOT);
    }

    int sequence() {
        return command.get(RawReply.SEQUENCE);
    }

    boolean isAnswered() {
        return ending == Ending.ANSWERED;
    }

    /** The final reply, with a whole header. */
    RawReply reply() throws Finding {
        // CCID sets no limit on time extensions.
        Finding.skipIf(ending == Ending.ENDLESS, name() + " " + ending.words);
        Finding.require(isAnswered(), name() + " " + ending.words);
        RawReply reply = replies.get(replies.size() - 1);
        Finding.require(reply.hasHeader(), "the reply to " + name() + " is shorter than a header");
        return reply;
    }
}
