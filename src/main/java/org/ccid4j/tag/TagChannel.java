package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.internal.Text;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Reader;
import org.ccid4j.tag.internal.TagLink;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.ccid4j.tag.internal.TagLink.Framing;
import org.jspecify.annotations.Nullable;

/** A link as the tag types use it: whole operations, and commands that leave the tag selected even if it refuses. */
final class TagChannel {
    /** A step with no result. */
    interface Action {
        void run() throws ReaderException;
    }

    private static final ResponseApdu FAILED = new ResponseApdu(Bytes.EMPTY, 0x6300);

    private final TagLink link;
    private int depth;
    private long operation;
    private long activation;

    /** How the reader itself turned down the latest command, if it did. */
    private @Nullable ReaderException readerRefusal;

    TagChannel(TagLink link) {
        this.link = link;
    }

    TagLink link() {
        return link;
    }

    boolean has(Ability ability) {
        return link.has(ability);
    }

    /** Fails unless the reader has {@code ability}; {@code what} names the operation that needs it. */
    void require(Ability ability, String what) throws NotSupportedException {
        if (!has(ability)) {
            throw unsupported(what);
        }
    }

    NotSupportedException unsupported(String what) {
        return new NotSupportedException(
                what + " is not possible on " + link.slot().reader() + ". Nothing was sent.");
    }

    /** Runs an operation with nothing else reaching the reader. Operations nest. */
    <T extends @Nullable Object> T call(Reader.Sequence<T> sequence) throws ReaderException {
        return link.slot().reader().exclusively(() -> depth > 0 ? sequence.run() : outermost(sequence));
    }

    void run(Action action) throws ReaderException {
        call(() -> {
            action.run();
            return true;
        });
    }

    /** Numbers the outermost operations. Between two of them, others may have used the reader. */
    long operation() {
        return operation;
    }

    /** Numbers the selections of the tag, each of which ends its authentication. */
    long activation() {
        return activation;
    }

    void reselect() throws ReaderException {
        activation++;
        link.reselect();
    }

    /** Sends a command to the reader's firmware, and leaves the tag as it then is. */
    ResponseApdu ask(Bytes command) throws ReaderException {
        readerRefusal = null;
        try {
            Bytes reply = link.card().transmitRaw(command);
            return reply.length() < 2 ? FAILED : ResponseApdu.parse(reply);
        } catch (CommandFailedException e) {
            if (!e.isMute()) {
                throw e;
            }
            return FAILED;
        }
    }

    /** As {@link #send}, for a read that a reader may lack. Some say that with a CCID error and no status word. */
    ResponseApdu attempt(Bytes command) throws ReaderException {
        try {
            return send(command);
        } catch (CommandFailedException e) {
            reselect();
            readerRefusal = e;
            return FAILED;
        }
    }

    /** As {@link #ask}, and wakes the tag after a failure, which also tells a refusal from a removal. */
    ResponseApdu send(Bytes command) throws ReaderException {
        ResponseApdu response = ask(command);
        if (!response.isSuccess()) {
            reselect();
        }
        return response;
    }

    /** The data of a command that must succeed; {@code action} names it, such as "Writing block 4". */
    Bytes demand(Bytes command, String action, String advice) throws ReaderException {
        ResponseApdu response = send(command);
        if (!response.isSuccess()) {
            String status = "status " + Text.hex(response.statusWord(), 4);
            throw refused(action, advice.isEmpty() ? status : advice + " (" + status + ")", response.statusWord());
        }
        return response.data();
    }

    /** The answer to a type A frame if it has {@code length} bytes. Anything else is a refusal. */
    Optional<Bytes> typeA(Bytes frame, int length) throws ReaderException {
        Optional<Bytes> answer = transceive(Framing.TYPE_A, frame)
                // Some readers leave the CRC on.
                .filter(bytes -> bytes.length() == length || bytes.length() == length + 2)
                .map(bytes -> bytes.slice(0, length));
        if (!answer.isPresent()) {
            reselect();
        }
        return answer;
    }

    /** The answer to a frame. After silence the tag is woken, which fails if it has left. */
    Optional<Bytes> frame(Framing framing, Bytes frame) throws ReaderException {
        Optional<Bytes> answer = transceive(framing, frame).filter(bytes -> !bytes.isEmpty());
        if (!answer.isPresent()) {
            reselect();
        }
        return answer;
    }

    /** Sends a frame once, and leaves the tag as it then is. Empty if the tag or the reader gave no answer. */
    Optional<Bytes> transceive(Framing framing, Bytes frame) throws ReaderException {
        readerRefusal = null;
        try {
            return link.transceive(framing, frame);
        } catch (StatusWordException | CommandFailedException | MalformedDataException e) {
            readerRefusal = e;
            return Optional.empty();
        }
    }

    /** Whether the latest command may not have reached the tag, so that its failure says nothing about the tag. */
    boolean readerRefused() {
        return readerRefusal != null;
    }

    TagRefusedException refused(String action, String reason) {
        return refused(action, reason, TagRefusedException.NO_CODE);
    }

    TagRefusedException refused(String action, String reason, int code) {
        ReaderException cause = readerRefusal;
        String doubt = cause == null ? "" : ". Or the cause is the reader: " + cause.getMessage();
        return new TagRefusedException(action + " failed on " + link.slot() + ": " + reason + doubt, code);
    }

    /** The answer is left out of the message, since it may hold a key. */
    MalformedDataException malformed(String action, Bytes answer) {
        return new MalformedDataException(
                action + " on " + link.slot() + " gave an answer of " + answer.length() + " bytes that makes no sense");
    }

    private <T extends @Nullable Object> T outermost(Reader.Sequence<T> sequence) throws ReaderException {
        operation++;
        readerRefusal = null;
        depth++;
        Release release = link::release;
        try (release) {
            return sequence.run();
        } finally {
            depth--;
        }
    }

    private interface Release extends AutoCloseable {
        @Override
        void close() throws ReaderException;
    }
}
