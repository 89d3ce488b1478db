package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.Acr1222l;
import org.ccid4j.acs.StorageArea;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        description = "Read or write the ACR1222L's two storage areas of 256 bytes.",
        subcommands = {StorageCommand.Read.class, StorageCommand.Write.class})
final class StorageCommand {
    @Command(name = "read", description = "Print the start of an area, or all of it, as hex.")
    static final class Read implements Action {
        @Parameters(index = "0", paramLabel = "AREA", description = "1 or 2.")
        private int area;

        @Parameters(index = "1", arity = "0..1", paramLabel = "LENGTH", description = "How many bytes. Default: 256.")
        private int length = StorageArea.SIZE;

        @Override
        public void run(Context context) throws IOException {
            try (Acr1222l reader = Acr1222l.open(context.readerInfo())) {
                Bytes data = reader.storage(area).read(length);
                context.output()
                        .result(data.toString(), JsonObject.of("area", area).with("data", data));
            }
        }
    }

    @Command(name = "write", description = "Store bytes at the start of an area, and read them back to check.")
    static final class Write implements Action {
        @Parameters(index = "0", paramLabel = "AREA", description = "1 or 2.")
        private int area;

        @Parameters(index = "1..*", arity = "1..*", paramLabel = "HEX", description = "Up to 256 bytes.")
        private List<Bytes> pieces = new ArrayList<>();

        @Override
        public void run(Context context) throws IOException {
            Bytes data = pieces.stream().reduce(Bytes.EMPTY, Bytes::concat);
            try (Acr1222l reader = Acr1222l.open(context.readerInfo())) {
                StorageArea storage = reader.storage(area);
                storage.write(data);
                Bytes kept = storage.read(data.length());
                if (!kept.equals(data)) {
                    throw new ReaderException(reader + " took the data, but its " + storage + " now holds " + kept);
                }
            }
            context.output().json(JsonObject.of("area", area).with("data", data));
        }
    }
}
