package org.ccid4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.ClassicImage;
import org.ccid4j.dump.DumpFiles;
import org.ccid4j.dump.TagImage;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.internal.Text;
import org.ccid4j.tag.BlockTag;
import org.ccid4j.tag.ClassicTag;
import org.ccid4j.tag.IncompleteRestoreException;
import org.ccid4j.tag.Tag;
import org.ccid4j.tag.UltralightTag;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        description = "Write a dump's data to a MIFARE Classic, Ultralight or NTAG. Keys and locks are checked first.")
final class TagRestore implements Action {
    private static final Duration TIME_TO_REPORT = Duration.ofMillis(1500);

    @Parameters(paramLabel = "FILE", description = "A .mfd, .bin, .eml, .mct, Proxmark .json or Flipper .nfc file.")
    private Path file = Path.of("");

    @Option(
            names = "--force",
            description = "Also write sector trailers, or one-time and lock bits. That may never be undone.")
    private boolean force;

    @Mixin
    private TagOptions options = new TagOptions();

    @Override
    public void run(Context context) throws IOException {
        TagImage image;
        try {
            image = DumpFiles.read(file);
        } catch (ReaderException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
        Tag tag = options.tag(context);
        CountDownLatch reported = new CountDownLatch(1);
        Thread hook = stopOnSignal(reported);
        try {
            List<Integer> written = write(tag, image, context.terminal());
            report(context.output(), (BlockTag) tag, image, written);
        } catch (IncompleteRestoreException e) {
            context.output().note(String.valueOf(e.getMessage()));
            context.output()
                    .json(JsonObject.of("written", e.writtenBlocks()).with("uncertainBlock", e.uncertainBlock()));
            context.exitWith(ExitCode.of(e.getCause() instanceof Exception cause ? cause : e));
        } finally {
            reported.countDown();
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException alreadyRunning) {
                // The process is ending, and the hook has what it waited for.
            }
        }
    }

    /** After Ctrl-C, too, the user must hear which blocks were written. */
    private static Thread stopOnSignal(CountDownLatch reported) {
        Thread worker = Thread.currentThread();
        Thread hook = new Thread(() -> {
            worker.interrupt();
            try {
                reported.await(TIME_TO_REPORT.toMillis(), TimeUnit.MILLISECONDS);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
        Runtime.getRuntime().addShutdownHook(hook);
        return hook;
    }

    private List<Integer> write(Tag tag, TagImage image, Terminal terminal) throws ReaderException {
        try (ProgressBar progress = new ProgressBar(terminal, "Writing")) {
            if (tag instanceof ClassicTag classic && image instanceof ClassicImage blocks) {
                return force ? classic.restoreIrreversibly(blocks, progress) : classic.restore(blocks, progress);
            }
            if (tag instanceof UltralightTag ultralight && image instanceof UltralightImage pages) {
                return force ? ultralight.restoreIrreversibly(pages, progress) : ultralight.restore(pages, progress);
            }
        }
        throw new IllegalArgumentException(
                file + " holds the type " + image + ", which this " + tag.name() + " is not");
    }

    private static boolean hasKeyOfZeros(BlockTag tag, TagImage image, int block) {
        if (!(tag instanceof ClassicTag classic && image instanceof ClassicImage blocks)) {
            return false;
        }
        int sector = classic.sectorOf(block);
        return block == classic.trailerBlock(sector)
                && List.of(blocks.keyA(sector), blocks.keyB(sector)).contains(Optional.of(Bytes.hex("000000000000")));
    }

    private static boolean isInSectorOfZeros(BlockTag tag, TagImage image, int block) {
        if (!(tag instanceof ClassicTag classic)) {
            return false;
        }
        int first = classic.firstBlock(classic.sectorOf(block));
        int length = (classic.trailerBlock(classic.sectorOf(block)) + 1 - first) * tag.blockSize();
        return image.bytes(first, 0, length).equals(Optional.of(Bytes.of(new byte[length])));
    }

    private void report(Output output, BlockTag tag, TagImage image, List<Integer> written) {
        List<Integer> unknown = image.incompleteBlocks();
        List<Integer> special = new ArrayList<>();
        List<Integer> passedOver = new ArrayList<>();
        List<Integer> zeros = new ArrayList<>();
        for (int block = 0; block < image.blockCount(); block++) {
            if (isInSectorOfZeros(tag, image, block)) {
                zeros.add(block);
            } else if (!written.contains(block) && !unknown.contains(block)) {
                (tag.specialRole(block).isPresent() ? special : passedOver).add(block);
            }
        }
        output.result(
                "Wrote " + written.size() + " blocks to " + tag + ": " + Text.ranges(written),
                JsonObject.of("uid", tag.uid())
                        .with("written", written)
                        .with("unknownInFile", unknown)
                        .with("inSectorsOfZeros", zeros)
                        .with("passedOver", passedOver)
                        .with("specialBlocksLeft", special));
        List<Integer> zeroKeys = written.stream()
                .filter(block -> hasKeyOfZeros(tag, image, block))
                .toList();
        if (!zeroKeys.isEmpty()) {
            output.note("A key is now 000000000000 in blocks " + Text.ranges(zeroKeys)
                    + ". A binary dump holds that for a key that it did not know");
        }
        if (!unknown.isEmpty()) {
            output.note("Left as they are, since the file does not know them in full: blocks " + Text.ranges(unknown));
        }
        if (!zeros.isEmpty()) {
            output.note("Left as they are, since their sector is all zeros in the file, as a binary dump holds one"
                    + " that was not read: blocks " + Text.ranges(zeros));
        }
        if (!passedOver.isEmpty()) {
            output.note(
                    "Left as they are, since they are read-only and equal already: blocks " + Text.ranges(passedOver));
        }
        if (!special.isEmpty()) {
            String more = tag instanceof ClassicTag ? "the trailers" : "one-time and lock bits";
            output.note("Left as they are, since they hold no plain data: blocks " + Text.ranges(special)
                    + (force ? "" : ". --force writes " + more + " too"));
        }
    }
}
