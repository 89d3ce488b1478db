package org.ccid4j.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.ccid4j.ndef.NdefMessage;
import org.ccid4j.ndef.NdefRecord;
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

    @Option(names = "--language", paramLabel = "CODE", description = "The language of the texts. Default: en.")
    private String language = "en";

    boolean isEmpty() {
        return uris.isEmpty() && texts.isEmpty();
    }

    NdefMessage message() {
        Iterator<String> nextUri = uris.iterator();
        Iterator<String> nextText = texts.iterator();
        List<NdefRecord> records = new ArrayList<>();
        for (OptionSpec option :
                Objects.requireNonNull(command).commandLine().getParseResult().matchedOptions()) {
            if (option.longestName().equals("--uri")) {
                records.add(UriRecord.of(nextUri.next()));
            } else if (option.longestName().equals("--text")) {
                records.add(TextRecord.of(nextText.next(), language));
            }
        }
        return NdefMessage.of(records);
    }
}
