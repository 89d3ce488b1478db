package org.ccid4j.qa;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.ReaderTimeoutException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.Voltage;
import org.ccid4j.internal.Deadline;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.Threads;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;
import org.ccid4j.reader.Card;
import org.ccid4j.reader.RawChannel;

/** What a line of a script does. */
sealed interface Action {
    /** How the line starts; empty for bare hex. */
    String keyword();

    default Bytes command() {
        return Bytes.EMPTY;
    }

    default boolean hasResponse() {
        return true;
    }

    /** Does what must not count against the line's time limit. */
    default void prepare(ScriptSession session) throws ReaderException {
        session.endRawFrames();
    }

    Bytes perform(ScriptSession session, Duration timeout) throws ReaderException, Finding;

    /** With {@code followUps}, 61xx and 6Cxx are followed. */
    record Transmit(Bytes command, boolean followUps) implements Action {
        @Override
        public String keyword() {
            return followUps ? "apdu" : "";
        }

        @Override
        public void prepare(ScriptSession session) throws ReaderException {
            session.card();
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            return followUps
                    ? session.card()
                            .transmit(CommandApdu.tryParse(command).orElseThrow(), timeout)
                            .bytes()
                    : session.card().transmitRaw(command, timeout);
        }
    }

    record Escape(Bytes command) implements Action {
        @Override
        public String keyword() {
            return "escape";
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            return session.slot().escape(command, timeout);
        }
    }

    /** The command and the response are CCID messages without dwLength, bSlot and bSeq. */
    record Message(CcidCommand message) implements Action {
        @Override
        public String keyword() {
            return "ccid";
        }

        @Override
        public Bytes command() {
            return Bytes.of(message.type().code()).concat(message.specific()).concat(message.data());
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            if (message.type() == CommandType.ICC_POWER_ON || message.type() == CommandType.ICC_POWER_OFF) {
                session.forgetCard();
            }
            CcidReply reply = session.slot().send(message, timeout);
            return Bytes.of(reply.type().code(), reply.status(), reply.error(), reply.specific())
                    .concat(reply.data());
        }
    }

    record RawFrame(Bytes command) implements Action {
        @Override
        public String keyword() {
            return "raw";
        }

        @Override
        public void prepare(ScriptSession session) throws ReaderException {
            session.rawChannel();
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            Deadline deadline = Deadline.after(timeout);
            RawChannel channel = session.rawChannel();
            channel.write(command, timeout);
            while (!deadline.hasPassed()) {
                RawReply reply = new RawReply(channel.read(deadline.remaining()));
                if (!reply.bytes().isEmpty() && !(reply.hasHeader() && reply.isTimeExtension())) {
                    return reply.bytes();
                }
            }
            throw new ReaderTimeoutException(session.slot() + " sent only time extensions for " + deadline);
        }
    }

    record Reset() implements Action {
        @Override
        public String keyword() {
            return "reset";
        }

        @Override
        public void prepare(ScriptSession session) throws ReaderException {
            session.card();
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            return session.adopt(session.card().reset());
        }
    }

    record UseProtocol(Protocol protocol) implements Action {
        @Override
        public String keyword() {
            return "protocol T=" + protocol.number();
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            return session.adopt(session.slot().powerOn(Voltage.AUTOMATIC, Set.of(protocol)));
        }
    }

    record AwaitCard(Optional<Duration> limit) implements Action {
        @Override
        public String keyword() {
            return "wait card";
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            return session.adopt(session.slot().awaitCard(limit.orElse(timeout)));
        }
    }

    record AwaitRemoval(Optional<Duration> limit) implements Action {
        @Override
        public String keyword() {
            return "wait removal";
        }

        @Override
        public boolean hasResponse() {
            return false;
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException, Finding {
            Duration wait = limit.orElse(timeout);
            Optional<Card> card = session.cardIfAny();
            Finding.require(
                    card.isEmpty() || card.get().awaitRemoval(wait),
                    "the card is still there after " + Text.seconds(wait));
            session.forgetCard();
            return Bytes.EMPTY;
        }
    }

    record Pause(Duration time) implements Action {
        @Override
        public String keyword() {
            return "wait " + Text.seconds(time);
        }

        @Override
        public boolean hasResponse() {
            return false;
        }

        @Override
        public void prepare(ScriptSession session) {
            // A pause between raw frames must not let the driver in.
        }

        @Override
        public Bytes perform(ScriptSession session, Duration timeout) throws ReaderException {
            try {
                TimeUnit.NANOSECONDS.sleep(time.toNanos());
                return Bytes.EMPTY;
            } catch (InterruptedException e) {
                throw Threads.interrupted("pausing in a script");
            }
        }
    }
}
