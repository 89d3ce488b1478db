package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.reader.Card;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Send APDUs to the card, and print each response on a line.")
final class ApduCommand implements Action {
    private static final int HEADER_SIZE = 4;

    @Option(names = "--raw", description = "Leave 61xx and 6Cxx alone, and allow commands that are no APDU.")
    private boolean raw;

    @Parameters(paramLabel = "HEX", arity = "1..*", description = "One APDU an argument.")
    private List<Bytes> arguments = new ArrayList<>();

    @Override
    public void run(Context context) throws IOException {
        List<Bytes> commands = Exchanges.commandsOf(arguments);
        for (Bytes command : commands) {
            if (!raw && command.length() < HEADER_SIZE) {
                throw new IllegalArgumentException(
                        command + " is too short for an APDU, which has at least 4 bytes. --raw sends it as it is");
            }
        }
        Card card = context.card();
        Exchanges.print(
                context.output(), commands, command -> raw ? card.transmitRaw(command) : card.transmit(command));
    }
}
