package org.ccid4j.qa.internal.decode;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.ccid4j.Bytes;
import org.ccid4j.ccid.CcidReply;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.ccid.ExchangeLevel;
import org.ccid4j.ccid.ReplyType;
import org.ccid4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** Decodes the bulk messages of one interface, and pairs each reply with its command. */
final class PipeDecoder {
    private static final int MAX_SLOTS = 16;
    private static final List<String> VOLTAGES = List.of("automatic voltage", "5 V", "3 V", "1.8 V");

    private record Sent(Bytes header, Duration time, Meaning meaning) {}

    private final Consumer<DecodedFrame> out;
    private final @Nullable ExchangeLevel level;
    private final Map<Integer, Conversation> slots = new RecentMap<>(MAX_SLOTS);
    private final Map<Integer, Sent> unanswered = new RecentMap<>(MAX_SLOTS);
    private Bytes partial = Bytes.EMPTY;
    private @Nullable Stamp partialStamp;

    PipeDecoder(Consumer<DecodedFrame> out, @Nullable ExchangeLevel level) {
        this.out = out;
        this.level = level;
    }

    boolean awaitsReply() {
        return !unanswered.isEmpty();
    }

    /** Whether {@code data} has the slot and the number of a command that is unanswered. */
    boolean awaits(Bytes data) {
        Sent sent = data.length() < Header.SIZE ? null : unanswered.get(data.get(Header.SLOT));
        return sent != null && sent.header().get(Header.SEQUENCE) == data.get(Header.SEQUENCE);
    }

    void onCommand(Stamp stamp, Bytes message) {
        flush();
        CommandType type = message.length() < Header.SIZE
                ? null
                : CommandType.of(message.get(0)).orElse(null);
        if (type == null) {
            onGarbage(stamp, message);
            return;
        }
        int slot = message.get(Header.SLOT);
        Span data = new Span(message.slice(Header.SIZE));
        Meaning meaning =
                switch (type) {
                    case XFR_BLOCK ->
                        Meaning.open(conversation(slot)
                                .send(data, message.get(Header.ERROR) | message.get(Header.LAST) << Byte.SIZE, level));
                    case ESCAPE -> conversation(slot).escape(data);
                    case ICC_POWER_ON -> Meaning.open(voltage(message.get(Header.STATUS)));
                    case SET_PARAMETERS -> Meaning.open("T=" + message.get(Header.STATUS));
                    default -> Meaning.UNKNOWN;
                };
        unanswered.put(slot, new Sent(message.slice(0, Header.SIZE), stamp.time(), meaning));
        out.accept(
                stamp.message(type.toString(), message, lengthFault(message), Optional.empty(), meaning.name(), data));
    }

    /** One transfer, which may hold a part of a reply, or several. {@code cut} says that the capture lacks its end. */
    void onReplyBytes(Stamp stamp, Bytes transfer, boolean cut) {
        Bytes bytes = partial.concat(transfer);
        partial = Bytes.EMPTY;
        for (int at = 0; at < bytes.length(); ) {
            Bytes head = bytes.slice(at, Math.min(bytes.length(), at + Header.SIZE));
            if (!Header.startsReply(head)) {
                onLeftover(stamp, bytes.slice(at), at > 0);
                return;
            }
            if (head.length() < Header.SIZE || at + Header.messageSize(head) > bytes.length()) {
                partial = bytes.slice(at);
                partialStamp = stamp;
                break;
            }
            int end = at + (int) Header.messageSize(head);
            onReply(stamp, bytes.slice(at, end));
            at = end;
        }
        if (cut) {
            flush();
        }
    }

    /** Shows a reply whose end will not come. */
    void flush() {
        Bytes message = partial;
        partial = Bytes.EMPTY;
        if (!message.isEmpty() && partialStamp != null) {
            onReply(partialStamp, message);
        }
    }

    private void onReply(Stamp stamp, Bytes message) {
        CcidReply reply = Header.reply(message).orElse(null);
        if (reply == null) {
            onGarbage(stamp, message);
            return;
        }
        Span data = new Span(message.slice(Header.SIZE));
        Sent sent = awaits(message) ? unanswered.get(reply.slot()) : null;
        String name = "";
        if (sent == null) {
            data.hide();
            name = "answers no pending command";
        } else if (!reply.isTimeExtension()) {
            unanswered.remove(reply.slot());
            name = read(sent, reply, data);
        }
        out.accept(stamp.message(
                reply.type().toString(),
                message,
                Meaning.join(status(reply), lengthFault(message)),
                Optional.ofNullable(sent).map(command -> stamp.time().minus(command.time())),
                name,
                data));
    }

    private String read(Sent sent, CcidReply reply, Span data) {
        int command = sent.header().get(0);
        if (command == CommandType.XFR_BLOCK.code()) {
            return conversation(reply.slot()).receive(data, reply.failed() ? 0 : reply.specific());
        }
        if (command == CommandType.ICC_POWER_ON.code() && !reply.failed()) {
            return conversation(reply.slot()).atr(data);
        }
        sent.meaning().replyMask().accept(data);
        return reply.type() == ReplyType.PARAMETERS && !reply.failed() ? "T=" + reply.specific() : "";
    }

    private void onLeftover(Stamp stamp, Bytes bytes, boolean followsReply) {
        if (followsReply || bytes.equals(Bytes.of(new byte[bytes.length()]))) {
            out.accept(stamp.event("Padding", "", bytes.length() + " bytes", ""));
        } else {
            onGarbage(stamp, bytes);
        }
    }

    /** It may be the rest of any message, so only what would be its type and length is shown. */
    private void onGarbage(Stamp stamp, Bytes bytes) {
        Span data = new Span(bytes);
        boolean hasHeader = bytes.length() >= Header.SIZE && Header.messageSize(bytes) == bytes.length();
        data.from(hasHeader ? Header.SIZE : 1).hide();
        out.accept(stamp.event("Malformed", "", bytes.length() + " bytes that are no CCID message", data.toString()));
    }

    private Conversation conversation(int slot) {
        return slots.computeIfAbsent(slot, unseen -> new Conversation());
    }

    private static String voltage(int code) {
        return code < VOLTAGES.size() ? VOLTAGES.get(code) : "voltage " + Text.hex(code, 2);
    }

    private static String status(CcidReply reply) {
        String outcome = reply.failed()
                ? "failed with " + reply.errorText()
                : reply.isTimeExtension() ? "time extension " + reply.error() : "ok";
        return outcome + ", card " + reply.cardStatus().name().toLowerCase(Locale.ROOT);
    }

    private static String lengthFault(Bytes message) {
        long announced = Header.messageSize(message) - Header.SIZE;
        int present = message.length() - Header.SIZE;
        return announced == present ? "" : present + " bytes where dwLength is " + announced;
    }
}
