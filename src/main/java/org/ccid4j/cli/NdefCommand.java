package org.ccid4j.cli;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.ReaderException;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.tag.NdefTag;
import org.ccid4j.tag.Tag;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        description = "Read, write and format NDEF: the links and texts that phones read.",
        subcommands = {
            NdefCommand.Read.class,
            NdefCommand.Write.class,
            NdefCommand.Erase.class,
            NdefCommand.Format.class
        })
final class NdefCommand {
    @Command(
            name = "read",
            description = "Print the message, one record a line.",
            footer = "%nAn empty tag prints nothing. One that is not formatted exits with 1.")
    static final class Read implements Action {
        @Option(names = "--raw", description = "Print the encoded message as hex, even if it is damaged.")
        private boolean raw;

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            Tag tag = options.tag(context);
            Output output = context.output();
            Optional<Bytes> found = tag.ndef().readEncoded();
            Bytes encoded = found.orElse(Bytes.EMPTY);
            NdefMessage message = raw ? NdefMessage.EMPTY : NdefMessage.decode(encoded);
            if (!found.isPresent()) {
                output.note("ccid: " + unformatted(tag));
                context.exitWith(ExitCode.REFUSED);
            } else if (raw) {
                output.line(encoded.toString());
            } else if (message.isEmpty()) {
                output.note(tag + " is empty");
            } else {
                message.records().forEach(record -> output.line(record.toString()));
            }
            if (output.isJson()) {
                JsonObject json = describe(tag, tag.ndef().status()).with("message", encoded);
                output.json(raw ? json : json.with("records", RecordJson.of(message.records())));
            }
        }
    }

    @Command(
            name = "write",
            description = "Replace the message with these records, in the order given.",
            footer = "%nExample: ccid ndef write --uri https://example.com --text 'Front door'")
    static final class Write implements Action {
        @Mixin
        private RecordOptions records = new RecordOptions();

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            if (records.isEmpty()) {
                throw new IllegalArgumentException(
                        "Give a record, such as --uri URI or --text TEXT. 'ccid ndef erase' empties a tag");
            }
            NdefMessage message = records.message();
            write(context, options.tag(context), message);
        }
    }

    @Command(
            name = "erase",
            description = "Empty the message. Its bytes stay in the memory until they are overwritten.")
    static final class Erase implements Action {
        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            write(context, options.tag(context), NdefMessage.EMPTY);
        }
    }

    @Command(
            name = "format",
            description = "Make an Ultralight, NTAG, ISO 15693 or MIFARE Classic tag an empty NDEF tag.")
    static final class Format implements Action {
        @Option(
                names = "--force",
                description = "Allow what cannot be undone: losing the tag's data, setting an Ultralight's one-time"
                        + " bits, replacing a Classic's key A and access conditions.")
        private boolean force;

        @Mixin
        private TagOptions options = new TagOptions();

        @Override
        public void run(Context context) throws IOException {
            Tag tag = options.tag(context);
            NdefTag ndef = tag.ndef();
            List<String> warnings = ndef.formatWarnings();
            String warning = "Formatting " + tag + " " + String.join(", and ", warnings);
            if (warnings.isEmpty()) {
                ndef.format();
            } else if (force) {
                context.output().note(warning);
                ndef.formatIrreversibly();
            } else {
                throw new IllegalArgumentException(warning + ". Nothing was written. To go ahead, add --force");
            }
            NdefTag.Status status = ndef.status();
            if (status.state() == NdefTag.State.UNFORMATTED) {
                throw new ReaderException(tag + " took every write, but still reads as not formatted");
            }
            context.output()
                    .result(
                            tag + " is empty, with room for " + status.capacity() + " bytes",
                            describe(tag, status).with("warnings", warnings));
        }
    }

    private static void write(Context context, Tag tag, NdefMessage message) throws IOException {
        NdefTag ndef = tag.ndef();
        NdefTag.Status before = ndef.status();
        if (before.state() == NdefTag.State.UNFORMATTED) {
            throw new ReaderException(unformatted(tag) + ". Nothing was written. See: ccid ndef format --help");
        }
        try {
            ndef.write(message);
        } catch (CardRemovedException e) {
            context.output().note("The tag holds its old message, an empty one or the new one. Tap it and write again");
            throw e;
        }
        int length = message.encode().length();
        context.output()
                .result(
                        length == 0
                                ? tag + " is empty"
                                : "Wrote " + length + " of " + before.capacity() + " bytes to " + tag,
                        describe(tag, new NdefTag.Status(NdefTag.State.WRITABLE, length, before.capacity())));
    }

    private static String unformatted(Tag tag) {
        return tag + " is not formatted for NDEF";
    }

    private static JsonObject describe(Tag tag, NdefTag.Status status) {
        return JsonObject.of("uid", tag.uid())
                .with("tag", tag.name())
                .with("state", RecordJson.word(status.state()))
                .with("length", status.length())
                .with("capacity", status.capacity());
    }
}
