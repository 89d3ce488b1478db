package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Send vendor commands to the reader itself, and print each reply on a line. No card is needed.")
final class EscapeCommand implements Action {
    @Parameters(paramLabel = "HEX", arity = "1..*", description = "One command an argument.")
    private List<Bytes> arguments = new ArrayList<>();

    @Override
    public void run(Context context) throws IOException {
        List<Bytes> commands = Exchanges.commandsOf(arguments);
        Exchanges.print(context.output(), commands, context.slot()::escape);
    }
}
