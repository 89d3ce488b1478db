package org.ccid4j.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.tag.BlockTag;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.FelicaTag;
import org.ccid4j.tag.Tag;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Identify, read, write, dump and restore tags.",
        subcommands = {
            TagInfo.class,
            TagCommand.Read.class,
            TagCommand.Write.class,
            TagCommand.Value.class,
            TagDump.class,
            TagRestore.class
        })
final class TagCommand {
    private static final String BLOCK = "A block or page, in decimal or as 0x3C.";
    private static final String WITH_BLOCKS = "tags with blocks or pages";
    private static final int NDEF_READ_SERVICE = 0x000B;
    private static final int NDEF_WRITE_SERVICE = 0x0009;
    private static final int FELICA_BLOCK_SIZE = 16;

    @Command(name = "read", description = "Print blocks or pages as hex, one a line.")
    static final class Read implements Action {
        @Parameters(index = "0", paramLabel = "BLOCK", converter = BlockNumber.class, description = BLOCK)
        private int first;

        @Parameters(
                index = "1",
                arity = "0..1",
                paramLabel = "COUNT",
                converter = BlockNumber.class,
                description = "How many. Default: 1.")
        private int count = 1;

        @Option(names = "--service", paramLabel = "HEX", description = "A FeliCa's service code. Default: 000B.")
        private @Nullable Bytes service;

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            Tag tag = options.tag(context);
            int serviceCode = serviceCode(tag, service, NDEF_READ_SERVICE);
            Bytes data;
            if (tag instanceof FelicaTag felica) {
                data = felica.read(serviceCode, first, count);
            } else if (tag instanceof BlockTag blocks) {
                data = blocks.read(first, count);
            } else {
                throw TagOptions.notFor(tag, "tag read", WITH_BLOCKS);
            }
            int size = data.length() / count;
            for (int i = 0; i < count; i++) {
                context.output().line(data.slice(i * size, (i + 1) * size).toString());
            }
            context.output()
                    .json(JsonObject.of("block", first).with("count", count).with("data", data));
        }
    }

    @Command(name = "write", description = "Write whole blocks or pages, from BLOCK on.")
    static final class Write implements Action {
        @Parameters(index = "0", paramLabel = "BLOCK", converter = BlockNumber.class, description = BLOCK)
        private int first;

        @Parameters(index = "1..*", arity = "1..*", paramLabel = "HEX", description = "The data.")
        private List<Bytes> pieces = new ArrayList<>();

        @Option(names = "--service", paramLabel = "HEX", description = "A FeliCa's service code. Default: 0009.")
        private @Nullable Bytes service;

        @Option(
                names = "--force",
                description = "Allow one block with keys, lock bits, one-time bits or configuration. That may never be"
                        + " undone. Inconsistent access bits are refused even so.")
        private boolean force;

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            Bytes data = pieces.stream().reduce(Bytes.EMPTY, Bytes::concat);
            Tag tag = options.tag(context);
            int serviceCode = serviceCode(tag, service, NDEF_WRITE_SERVICE);
            if (tag instanceof FelicaTag felica) {
                int count = data.length() / FELICA_BLOCK_SIZE;
                int last = first + Math.max(count, 1) - 1;
                if (isForced(last, count, felica.specialRole(last))) {
                    felica.writeIrreversibly(serviceCode, first, data);
                } else {
                    felica.write(serviceCode, first, data);
                }
            } else if (tag instanceof BlockTag blocks) {
                write(blocks, data);
            } else {
                throw TagOptions.notFor(tag, "tag write", WITH_BLOCKS);
            }
            context.output().json(JsonObject.of("block", first).with("length", data.length()));
        }

        private void write(BlockTag tag, Bytes data) throws ReaderException {
            int count = data.length() / tag.blockSize();
            for (int block = first; block < first + Math.max(count, 1); block++) {
                if (isForced(block, count, tag.specialRole(block))) {
                    tag.writeIrreversibly(block, data);
                    return;
                }
            }
            tag.write(first, data);
        }

        /** Whether a block is special and may be written all the same. Fails if it may not. */
        private boolean isForced(int block, int count, Optional<String> role) {
            if (role.isPresent() && (!force || count > 1)) {
                throw new IllegalArgumentException("Block " + block + " holds " + role.get()
                        + ", and a write there may never be undone. Nothing was written. To write it, "
                        + (count > 1 ? "give it alone, with --force" : "add --force"));
            }
            return role.isPresent();
        }
    }

    @Command(
            name = "value",
            description = "Print a MIFARE Classic value block, after changing it if asked. A change is never retried.",
            footer = {"", "Examples: ccid tag value 5 set 100, ccid tag value 5 decrement 3, ccid tag value 5 copy 6"})
    static final class Value implements Action {
        private enum Operation {
            GET,
            SET,
            INCREMENT,
            DECREMENT,
            COPY
        }

        @Parameters(index = "0", paramLabel = "BLOCK", converter = BlockNumber.class, description = "A data block.")
        private int block;

        @Parameters(
                index = "1",
                arity = "0..1",
                paramLabel = "OPERATION",
                description = "get (the default), set, increment, decrement or copy.")
        private Operation operation = Operation.GET;

        @Parameters(
                index = "2",
                arity = "0..1",
                paramLabel = "NUMBER",
                description = "The value, the amount, or the block of the same sector to copy to.")
        private @Nullable Integer operand;

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            if ((operand == null) != (operation == Operation.GET)) {
                throw new IllegalArgumentException("'" + operation.name().toLowerCase(Locale.ROOT) + "' takes "
                        + (operand == null ? "a" : "no") + " number");
            }
            int number = Objects.requireNonNullElse(operand, 0);
            Tag tag = options.tag(context);
            if (!(tag instanceof ClassicTag classic)) {
                throw TagOptions.notFor(tag, "tag value", "MIFARE Classic");
            }
            switch (operation) {
                case GET -> {}
                case SET -> classic.storeValue(block, number);
                case INCREMENT -> classic.increment(block, number);
                case DECREMENT -> classic.decrement(block, number);
                case COPY -> classic.copyValue(block, number);
            }
            int shown = operation == Operation.COPY ? number : block;
            try {
                int value = classic.readValue(shown);
                context.output()
                        .result(
                                String.valueOf(value),
                                JsonObject.of("block", shown).with("value", value));
            } catch (ReaderException e) {
                if (operation == Operation.GET) {
                    throw e;
                }
                // A failure here must not make a script repeat a change that has been made.
                context.output().note("The change was made, but the new value could not be read. " + e.getMessage());
                context.output().json(JsonObject.of("block", shown).with("value", Optional.empty()));
            }
        }
    }

    private static int serviceCode(Tag tag, @Nullable Bytes given, int usual) {
        if (given == null) {
            return usual;
        }
        if (!(tag instanceof FelicaTag)) {
            throw new IllegalArgumentException("--service is for FeliCa, not for this " + tag.name());
        }
        if (given.length() != 2) {
            throw new IllegalArgumentException("A service code has four hex digits, such as 000B, not " + given);
        }
        return given.get(0) << 8 | given.get(1);
    }
}
