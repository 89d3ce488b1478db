package org.ccid4j.cli;

import java.io.IOException;
import java.util.Objects;
import org.ccid4j.internal.Deadline;
import org.ccid4j.reader.Readers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Print a line for each reader or card that comes or goes.",
        footer = "%nWith --timeout, it fails once no card has come for that long.")
final class WatchCommand implements Action {
    @Option(names = "--count", paramLabel = "N", description = "Stop after N cards have come.")
    private long count = Long.MAX_VALUE;

    @Option(names = "--ndef", description = "Also show the NDEF message of each tag.")
    private boolean ndef;

    @Override
    public void run(Context context) throws IOException, InterruptedException {
        if (count < 1) {
            throw new IllegalArgumentException("--count must be 1 or more, not " + count);
        }
        Readers readers = context.readers();
        if (readers.list(context.options().reader).isEmpty()) {
            context.output().note("Waiting for a reader");
        }
        WatchPrinter printer = new WatchPrinter(context, count, ndef);
        readers.watch(context.options().reader, printer);
        printer.awaitEnd(Objects.requireNonNullElse(context.options().timeout, Deadline.FOREVER));
    }
}
