package org.ccid4j.qa;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ccid.CcidCommand;
import org.ccid4j.ccid.CommandType;
import org.ccid4j.internal.Text;
import org.ccid4j.internal.TextFile;
import org.ccid4j.iso7816.CommandApdu;
import org.ccid4j.iso7816.Protocol;

/** Turns lines into statements. It takes one line at a time, so that the prompt can use it too. */
final class ScriptParser {
    static final String KEYWORDS =
            "reset, apdu, escape, ccid, raw, slot, protocol, wait, repeat, end, on-failure, version, exit";

    private static final int VERSION = 1;
    private static final int MAX_DEPTH = 16;
    private static final int MAX_STATEMENTS = 250_000;
    private static final int MAX_WARNINGS = 10;
    private static final long MAX_REPEATS = 1_000_000_000;
    private static final int MESSAGE_HEAD = 4;

    private final String file;
    private final Deque<OpenRepeat> open = new ArrayDeque<>();
    private final List<Statement> finished = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Words pending;
    private int count;
    private boolean exited;

    private record OpenRepeat(int line, long count, List<Statement> body) {}

    ScriptParser(String file) {
        this.file = file;
        this.pending = new Words(file);
    }

    void accept(TextFile.Line line) throws MalformedDataException {
        warnOfComment(line);
        String content = line.content();
        if (content.isEmpty()) {
            return;
        }
        int offset = line.text().indexOf(content);
        // scriptor finds these two words anywhere in a line, even in the middle of a continued command.
        String command = content.toLowerCase(Locale.ROOT).split(Words.ARROW, 2)[0];
        if (command.contains("exit")) {
            exited = true;
        } else if (command.contains("reset")) {
            Words words = new Words(file);
            words.add(content, line.number(), offset);
            words.skipCommand();
            Expectation expectation = content.contains(Words.ARROW) || command.startsWith("reset within")
                    ? expectation(words)
                    : Expectation.NONE;
            add(words, new Statement.Step(line.number(), new Action.Reset(), expectation));
        } else if (content.endsWith("\\")) {
            pending.add(content.substring(0, content.length() - 1), line.number(), offset);
        } else {
            Words words = pending;
            pending = new Words(file);
            words.add(content, line.number(), offset);
            if (words.isEmpty()) {
                throw Words.error(file, line.number(), "expected hex, or one of " + KEYWORDS);
            }
            statement(words);
            words.requireEnd();
        }
    }

    /** Whether {@code exit} has come. Like scriptor, we read nothing behind it. */
    boolean hasExited() {
        return exited;
    }

    boolean needsMore() {
        return !pending.isEmpty() || !open.isEmpty();
    }

    /** The statements since the last call. */
    List<Statement> take() throws MalformedDataException {
        if (!pending.isEmpty()) {
            throw pending.errorInStatement("this command is continued with \\, but the script ends before it does");
        }
        if (!open.isEmpty()) {
            throw Words.error(file, open.getFirst().line(), "this repeat has no end");
        }
        List<Statement> statements = List.copyOf(finished);
        finished.clear();
        return statements;
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    private void statement(Words words) throws MalformedDataException {
        if (words.take("version")) {
            long version = words.count(Integer.MAX_VALUE);
            if (version > VERSION) {
                throw words.errorInStatement("the script needs version " + version + " of the format, and this ccid4j"
                        + " reads version " + VERSION + ". Update ccid4j.");
            }
        } else if (words.take("repeat")) {
            if (open.size() == MAX_DEPTH) {
                throw words.errorInStatement("repeats nest at most " + MAX_DEPTH + " deep");
            }
            open.push(new OpenRepeat(words.line(), words.count(MAX_REPEATS), new ArrayList<>()));
        } else if (words.take("end")) {
            endRepeat(words);
        } else if (words.take("slot")) {
            add(words, new Statement.UseSlot(words.line(), words.word("a slot, such as 0, picc or sam1")));
        } else if (words.take("on-failure")) {
            boolean carryOn = words.take("continue");
            if (!carryOn && !words.take("stop")) {
                throw words.error("expected stop or continue");
            }
            add(words, new Statement.OnFailure(carryOn));
        } else {
            Action action = action(words);
            Expectation expectation = action.hasResponse() ? expectation(words) : Expectation.NONE;
            add(words, new Statement.Step(words.line(), action, expectation));
        }
    }

    private void endRepeat(Words words) throws MalformedDataException {
        if (open.isEmpty()) {
            throw words.errorInStatement("this end has no repeat");
        }
        OpenRepeat repeat = open.pop();
        if (Statement.steps(repeat.body()).isEmpty()) {
            throw Words.error(file, repeat.line(), "this repeat has no commands");
        }
        add(words, new Statement.Repeat(repeat.count(), List.copyOf(repeat.body())));
    }

    private void add(Words words, Statement statement) throws MalformedDataException {
        if (++count > MAX_STATEMENTS) {
            throw words.errorInStatement("a script has at most " + MAX_STATEMENTS + " commands");
        }
        (open.isEmpty() ? finished : open.getFirst().body()).add(statement);
    }

    private void warnOfComment(TextFile.Line line) {
        int start = line.text().indexOf('#');
        if (start < 0 || warnings.size() == MAX_WARNINGS) {
            return;
        }
        String comment = line.text().substring(start).toLowerCase(Locale.ROOT);
        String place = Text.printable(file) + ", line " + line.number();
        String content = line.content().toLowerCase(Locale.ROOT);
        if (comment.contains("exit") && !content.contains("exit")) {
            warnings.add(place + ": scriptor would stop at the word exit in this comment; ccid4j goes on");
        } else if (start > 0 && comment.contains("reset") && content.isEmpty()) {
            warnings.add(place + ": scriptor would reset the card at this indented comment; ccid4j does not");
        }
    }

    private static Action action(Words words) throws MalformedDataException {
        if (words.take("apdu")) {
            Bytes command = words.hex();
            if (CommandApdu.tryParse(command).isEmpty()) {
                throw words.errorInStatement("these bytes are no APDU: check Lc, or drop the word apdu to send them");
            }
            return new Action.Transmit(command, true);
        } else if (words.take("escape")) {
            return new Action.Escape(words.hex());
        } else if (words.take("ccid")) {
            return new Action.Message(message(words));
        } else if (words.take("raw")) {
            return new Action.RawFrame(words.hex());
        } else if (words.take("protocol")) {
            return new Action.UseProtocol(protocol(words));
        } else if (words.take("wait")) {
            return waiting(words);
        }
        return new Action.Transmit(words.hex(), false);
    }

    private static Protocol protocol(Words words) throws MalformedDataException {
        for (Protocol protocol : Protocol.values()) {
            if (words.take("t=" + protocol.number())) {
                return protocol;
            }
        }
        throw words.error("expected T=0 or T=1");
    }

    private static Action waiting(Words words) throws MalformedDataException {
        if (words.take("card")) {
            return new Action.AwaitCard(optionalTime(words));
        } else if (words.take("removal")) {
            return new Action.AwaitRemoval(optionalTime(words));
        } else if (words.peek().isEmpty() || !Character.isDigit(words.peek().charAt(0))) {
            throw words.error("expected card, removal, or a time such as 50ms");
        }
        return new Action.Pause(words.time());
    }

    private static Optional<Duration> optionalTime(Words words) throws MalformedDataException {
        return words.atEndOfHex() ? Optional.empty() : Optional.of(words.time());
    }

    private static CcidCommand message(Words words) throws MalformedDataException {
        Bytes given = words.hex();
        Bytes bytes = given.length() == 1 ? given.concat(Bytes.of(0, 0, 0)) : given;
        if (bytes.length() < MESSAGE_HEAD) {
            throw words.errorInStatement(
                    "ccid takes a message type alone, or with its three header bytes and any data");
        }
        CommandType type = CommandType.of(bytes.get(0))
                .orElseThrow(() -> words.errorInStatement(
                        "CCID has no command of type " + bytes.slice(0, 1) + "; raw sends any frame"));
        return new CcidCommand(type, bytes.slice(1, MESSAGE_HEAD), bytes.slice(MESSAGE_HEAD));
    }

    private static Expectation expectation(Words words) throws MalformedDataException {
        List<BytePattern> patterns = new ArrayList<>();
        if (words.take(Words.ARROW)) {
            do {
                patterns.add(words.pattern());
            } while (words.take("|"));
        }
        Optional<Duration> limit = words.take("within") ? Optional.of(words.time()) : Optional.empty();
        words.requireEnd();
        return new Expectation(List.copyOf(patterns), limit);
    }
}
