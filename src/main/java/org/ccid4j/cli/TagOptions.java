package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.NfcReader;
import org.ccid4j.dump.KeyFiles;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.UltralightTag;
import picocli.CommandLine.Option;

/** The options that open a protected tag, for every command that works on one. */
final class TagOptions {
    @Option(
            names = "--key",
            paramLabel = "HEX",
            description = "A MIFARE Classic key (6 bytes; may be repeated), an NTAG's password (4) or an Ultralight C's"
                    + " key (16). The published Classic keys are always tried.")
    private List<Bytes> keys = new ArrayList<>();

    @Option(
            names = "--keys",
            paramLabel = "FILE",
            description = "MIFARE Classic keys, one a line, or a dump that holds them. May be repeated.")
    private List<Path> keyFiles = new ArrayList<>();

    /** The tag on the reader, with the keys applied. Key files are read before a tag is waited for. */
    Tag tag(Context context) throws IOException {
        List<Bytes> all = new ArrayList<>(keys);
        for (Path file : keyFiles) {
            try {
                all.addAll(KeyFiles.read(file));
            } catch (ReaderException e) {
                throw new IllegalArgumentException(e.getMessage(), e);
            }
        }
        Tag tag = NfcReader.of(context.reader()).tag(context.card());
        if (tag instanceof ClassicTag classic) {
            classic.setKeys(all);
        } else if (tag instanceof UltralightTag ultralight && !all.isEmpty()) {
            if (all.size() > 1 || !keyFiles.isEmpty()) {
                throw new IllegalArgumentException("This " + tag.name()
                        + " takes one --key and no list, since it may lock itself after a few wrong ones");
            }
            ultralight.authenticate(all.get(0));
        } else if (!all.isEmpty()) {
            throw new IllegalArgumentException(
                    "--key and --keys are for MIFARE Classic, Ultralight and NTAG, not for this " + tag.name());
        }
        return tag;
    }

    /** The refusal of a command that is not for this type of tag; {@code types} names those that it is for. */
    static NotSupportedException notFor(Tag tag, String command, String types) {
        return new NotSupportedException("'" + command + "' is for " + types + ", not for this " + tag.name());
    }
}
