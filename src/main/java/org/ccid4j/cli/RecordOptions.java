package org.ccid4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.internal.TextFile;
import org.ccid4j.ndef.ExternalRecord;
import org.ccid4j.ndef.MimeRecord;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.NdefRecord;
import org.ccid4j.ndef.SmartPosterRecord;
import org.ccid4j.ndef.TextRecord;
import org.ccid4j.ndef.UriRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that make an NDEF message: one record each, in the order given. */
final class RecordOptions {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--uri", paramLabel = "URI", description = "Add a URI record. A phone opens the first record.")
    private List<String> uris = new ArrayList<>();

    @Option(names = "--text", paramLabel = "TEXT", description = "Add a text record.")
    private List<String> texts = new ArrayList<>();

    @Option(
            names = "--poster",
            arity = "2",
            paramLabel = "URI TITLE",
            hideParamSyntax = true,
            description = "Add a smart poster: a URI with a title.")
    private List<String> posters = new ArrayList<>();

    @Option(
            names = "--mime",
            arity = "2",
            paramLabel = "TYPE FILE",
            hideParamSyntax = true,
            description = "Add a file's bytes with a media type, such as text/vcard.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--external",
            arity = "2",
            paramLabel = "TYPE HEX",
            hideParamSyntax = true,
            description = "Add a record of a type such as example.com:ticket.")
    private List<String> externals = new ArrayList<>();

    @Option(names = "--app", paramLabel = "PACKAGE", description = "Add a record that starts an Android app.")
    private List<String> apps = new ArrayList<>();

    @Option(
            names = "--raw",
            paramLabel = "HEX",
            description = "Add the records of an encoded message, as 'ndef read --raw' prints it.")
    private List<String> messages = new ArrayList<>();

    @Option(names = "--language", paramLabel = "CODE", description = "The language of the texts. Default: en.")
    private String language = "en";

    @Option(names = "--utf16", description = "Store the texts in UTF-16. Default: UTF-8.")
    private boolean utf16;

    boolean isEmpty() {
        return Stream.of(uris, texts, posters, files, externals, apps, messages).allMatch(List::isEmpty);
    }

    NdefMessage message() throws IOException {
        Iterator<String> uri = uris.iterator();
        Iterator<String> text = texts.iterator();
        Iterator<String> poster = posters.iterator();
        Iterator<String> file = files.iterator();
        Iterator<String> external = externals.iterator();
        Iterator<String> app = apps.iterator();
        Iterator<String> message = messages.iterator();
        List<NdefRecord> records = new ArrayList<>();
        for (OptionSpec option :
                Objects.requireNonNull(command).commandLine().getParseResult().matchedOptions()) {
            try {
                switch (option.longestName()) {
                    case "--uri" -> records.add(UriRecord.of(intact(uri.next())));
                    case "--text" -> records.add(text(text.next()));
                    case "--poster" -> records.add(SmartPosterRecord.of(intact(poster.next()), text(poster.next())));
                    case "--mime" ->
                        records.add(MimeRecord.of(file.next(), Bytes.of(TextFile.readBytes(Path.of(file.next())))));
                    case "--external" -> records.add(ExternalRecord.of(external.next(), Bytes.hex(external.next())));
                    case "--app" -> records.add(app(app.next()));
                    case "--raw" ->
                        records.addAll(
                                NdefMessage.decode(Bytes.hex(message.next())).records());
                    default -> {}
                }
            } catch (IllegalArgumentException | ReaderException e) {
                throw new IllegalArgumentException(option.longestName() + ": " + e.getMessage(), e);
            }
        }
        if (records.isEmpty()) {
            throw new IllegalArgumentException("--raw holds no record");
        }
        return NdefMessage.of(records);
    }

    private TextRecord text(String text) {
        return TextRecord.of(intact(text), language, utf16 ? TextRecord.Encoding.UTF_16 : TextRecord.Encoding.UTF_8);
    }

    private static ExternalRecord app(String name) {
        if (!name.matches("\\w+(\\.\\w+)+")) {
            throw new IllegalArgumentException("\"" + name + "\" is no package name: write it like com.example.app");
        }
        return ExternalRecord.of("android.com:pkg", Bytes.of(name.getBytes(UTF_8)));
    }

    /** Java puts U+FFFD for each byte of an argument that the locale cannot decode. */
    private static String intact(String argument) {
        if (argument.indexOf('\uFFFD') >= 0) {
            throw new IllegalArgumentException(
                    "some characters were lost on the way here. Give them in UTF-8, with LC_ALL=C.UTF-8");
        }
        return argument;
    }
}
