package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.DumpFiles;
import org.ccid4j.dump.Omissions;
import org.ccid4j.dump.TagImage;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.internal.Text;
import org.ccid4j.tag.BlockTag;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.TagType;
import org.ccid4j.tag.UltralightTag;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "dump",
        description = "Save a MIFARE Classic, Ultralight or NTAG to a file that only you can read.",
        footer = {"", "If blocks could not be read, the file is saved without them and the exit status is 1."})
final class TagDump implements Action {
    static final String TYPES = "MIFARE Classic, Ultralight and NTAG";

    @Parameters(paramLabel = "FILE", description = "Its extension names the format: .mfd, .bin, .mct or .json.")
    private Path file = Path.of("");

    @Option(names = "--force", description = "Replace an existing file even with a dump that lacks blocks.")
    private boolean force;

    @Mixin
    private TagOptions options = new TagOptions();

    @Override
    public void run(Context context) throws IOException {
        DumpFiles.requireWritable(file, TagImage.class);
        Tag tag = options.tag(context);
        TagImage image = read(tag, context.terminal());
        List<Integer> unread = new ArrayList<>();
        List<Integer> secret = new ArrayList<>();
        for (int block : image.incompleteBlocks()) {
            (lacksOnlySecrets((BlockTag) tag, image, block) ? secret : unread).add(block);
        }
        if (unread.size() + secret.size() == image.blockCount()) {
            throw new ReaderException("Nothing of this " + tag.name() + " could be read, so " + file
                    + " was not written. Give its keys with --key or --keys");
        }
        boolean replaces = Files.exists(file);
        if (replaces && !unread.isEmpty() && !force) {
            throw new ReaderException("Blocks " + Text.ranges(unread) + " could not be read, so " + file
                    + " was left as it is. Give the keys with --key or --keys, or name a new file, or add --force");
        }
        Omissions omissions = DumpFiles.write(file, image);
        int saved = image.blockCount() - unread.size() - (tag instanceof UltralightTag ? secret.size() : 0);
        context.output()
                .result(
                        "Saved " + saved + " of " + image.blockCount() + " blocks of " + tag
                                + (replaces ? " over " : " to ") + file,
                        JsonObject.of("file", file)
                                .with("uid", tag.uid())
                                .with("blocks", image.blockCount())
                                .with("unreadBlocks", unread)
                                .with("blocksWithUnknownKeys", secret)
                                .with("zeroFilledBlocks", omissions.zeroFilledBlocks())
                                .with("droppedFields", omissions.droppedFields()));
        explain(context.output(), tag, unread, secret, omissions);
        if (!unread.isEmpty()) {
            context.exitWith(ExitCode.REFUSED);
        }
    }

    private TagImage read(Tag tag, Terminal terminal) throws IOException {
        try (ProgressBar progress = new ProgressBar(terminal, "Reading")) {
            if (tag instanceof ClassicTag classic) {
                return classic.dump(progress);
            }
            if (tag instanceof UltralightTag ultralight) {
                DumpFiles.requireWritable(file, UltralightImage.class);
                return ultralight.dump(progress);
            }
        }
        throw TagOptions.notFor(tag, "tag dump", TYPES);
    }

    /** No tag gives its keys or its password away. */
    private static boolean lacksOnlySecrets(BlockTag tag, TagImage image, int block) {
        if (tag instanceof UltralightTag ultralight) {
            return ultralight.isSecret(block);
        }
        return IntStream.range(0, image.blockSize()).anyMatch(offset -> image.isKnown(block, offset));
    }

    private static void explain(
            Output output, Tag tag, List<Integer> unread, List<Integer> secret, Omissions omissions) {
        if (!unread.isEmpty()) {
            output.note("Not read, for want of a key or of the right to read: blocks " + Text.ranges(unread));
        }
        if (!secret.isEmpty()) {
            String advice =
                    tag instanceof ClassicTag ? ". To prove key B, give a second --key, even if it is the same" : "";
            output.note("A key or password that was not proved is unknown in blocks " + Text.ranges(secret) + advice);
        }
        if (tag.type() == TagType.TYPE_2) {
            output.note(
                    "The tag's model is unknown, so its size was found by reading. Pages that need a password, or that this reader cannot reach, may follow");
        }
        if (!omissions.zeroFilledBlocks().isEmpty()) {
            output.note("This format cannot mark bytes as unknown. It holds zeros in their place in blocks "
                    + Text.ranges(omissions.zeroFilledBlocks()));
        }
        if (!omissions.droppedFields().isEmpty()) {
            output.note("This format has no place for: " + String.join(", ", omissions.droppedFields()));
        }
    }
}
