package org.ccid4j.cli;

import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;

/** What {@code apdu} and {@code escape} share: commands from arguments, and a response for each. */
final class Exchanges {
    private static final int FEWEST_LOOSE_BYTES = 4;

    /** Sends one command. */
    interface Sender {
        Bytes send(Bytes command) throws ReaderException;
    }

    private Exchanges() {}

    /** One command an argument, except that a command pasted without quotes, byte by byte, stays one. */
    static List<Bytes> commandsOf(List<Bytes> arguments) {
        if (arguments.contains(Bytes.EMPTY)) {
            throw new IllegalArgumentException("A command cannot be empty");
        }
        boolean loose =
                arguments.size() >= FEWEST_LOOSE_BYTES && arguments.stream().allMatch(bytes -> bytes.length() == 1);
        return loose ? List.of(arguments.stream().reduce(Bytes.EMPTY, Bytes::concat)) : arguments;
    }

    /** The responses that came are printed even if a later command fails. */
    static void print(Output output, List<Bytes> commands, Sender sender) throws ReaderException {
        List<JsonObject> exchanges = new ArrayList<>();
        try {
            for (Bytes command : commands) {
                Bytes response = sender.send(command);
                output.line(response.toString());
                exchanges.add(JsonObject.of("command", command).with("response", response));
            }
        } finally {
            output.json(exchanges);
        }
    }
}
