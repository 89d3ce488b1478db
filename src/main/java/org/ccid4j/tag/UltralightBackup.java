package org.ccid4j.tag;

import static org.ccid4j.tag.UltralightChip.PAGE_SIZE;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.UltralightImage;

/** Copies a whole Ultralight or NTAG to an image, and plans the way back. */
final class UltralightBackup {
    private static final int NFC_COUNTER = 2;
    private static final int NFC_COUNTER_ENABLED = 0x10;

    private final UltralightTag tag;
    private final UltralightChip chip;

    UltralightBackup(UltralightTag tag) {
        this.tag = tag;
        this.chip = tag.chip;
    }

    UltralightImage dump(Progress progress) throws ReaderException {
        UltralightImage image = UltralightImage.unknown(chip.pageCount());
        int page = 0;
        while (page < chip.firstSecretPage()) {
            Optional<Bytes> data = tag.pages.tryRead(page, chip.firstSecretPage() - page);
            if (!data.isPresent()) {
                break;
            }
            image = image.with(page, 0, data.get());
            page += data.get().length() / PAGE_SIZE;
            progress.update(page, chip.pageCount());
        }
        image = withDetails(withSecret(image));
        progress.update(chip.pageCount(), chip.pageCount());
        return image;
    }

    /** The pages to write, lock bits last. Fails if the tag would refuse one. */
    Map<Integer, Bytes> plan(UltralightImage image, boolean withOneWayBits) throws ReaderException {
        Map<Integer, Bytes> plan = new LinkedHashMap<>();
        // Other programs leave the unreadable pages out of a dump.
        if (image.blockCount() > chip.pageCount() || image.blockCount() < chip.userEnd()) {
            throw new IllegalArgumentException("the dump has " + image.blockCount() + " pages, and this " + tag.name()
                    + " has " + chip.pageCount());
        }
        for (int page = UltralightChip.FIRST_USER_PAGE; page < chip.userEnd(); page++) {
            Optional<Bytes> data = image.block(page);
            if (data.isPresent()) {
                plan.put(page, data.get());
            }
        }
        if (withOneWayBits) {
            planBits(plan, image, UltralightChip.ONE_TIME_PAGE, 0, PAGE_SIZE);
            if (chip.hasDynamicLocks() && chip.userEnd() < image.blockCount()) {
                planBits(plan, image, chip.userEnd(), 0, chip.guard() == UltralightChip.Guard.PASSWORD ? 3 : 2);
            }
            planBits(plan, image, UltralightChip.STATIC_LOCK_PAGE, 2, PAGE_SIZE);
        }
        for (int page : tag.unwritableAmong(new ArrayList<>(plan.keySet()))) {
            if (!tag.pages.tryRead(page, 1).equals(Optional.ofNullable(plan.remove(page)))) {
                throw tag.channel.refused(
                        "Nothing was written. Checking page " + page,
                        "it is locked, or protected by a password or key");
            }
        }
        return plan;
    }

    /** Plans to set the bits in bytes {@code from} to {@code to} of a page, if the tag lacks any of them. */
    private void planBits(Map<Integer, Bytes> plan, UltralightImage image, int page, int from, int to)
            throws ReaderException {
        Optional<Bytes> wanted = image.block(page);
        if (!wanted.isPresent()) {
            return;
        }
        Bytes present = tag.read(page);
        byte[] bits = new byte[PAGE_SIZE];
        for (int i = from; i < to; i++) {
            if ((present.get(i) & ~wanted.get().get(i)) != 0) {
                throw tag.channel.refused(
                        "Nothing was written. Checking page " + page,
                        "it holds " + present + " and the dump " + wanted.get() + ", but its bits cannot be cleared");
            }
            bits[i] = (byte) wanted.get().get(i);
        }
        if (!present.slice(from, to).equals(wanted.get().slice(from, to))) {
            plan.put(page, Bytes.of(bits));
        }
    }

    private UltralightImage withSecret(UltralightImage image) {
        Bytes secret = tag.login.secret();
        if (secret.length() == UltralightCipher.KEY_LENGTH && chip.guard() == UltralightChip.Guard.KEY) {
            return image.with(chip.firstSecretPage(), 0, UltralightCipher.asPages(secret));
        }
        if (secret.length() == UltralightLogin.PASSWORD_LENGTH && chip.guard() == UltralightChip.Guard.PASSWORD) {
            return image.with(
                    chip.firstSecretPage(),
                    0,
                    secret.concat(tag.login.acknowledge()).concat(Bytes.of(0, 0)));
        }
        return image;
    }

    private UltralightImage withDetails(UltralightImage pages) throws ReaderException {
        UltralightImage image = chip.version().isEmpty() ? pages : pages.withVersion(chip.version());
        if (!chip.isModern()) {
            return image;
        }
        Optional<Bytes> signature = tag.trySignature();
        image = signature.isPresent() ? image.withSignature(signature.get()) : image;
        for (int counter : counters(image)) {
            OptionalInt value = tag.tryCounter(counter);
            image = value.isPresent() ? image.withCounter(counter, value.getAsInt()) : image;
        }
        return image;
    }

    private List<Integer> counters(UltralightImage image) {
        if (chip.type() == TagType.ULTRALIGHT_EV1) {
            return List.of(0, 1, 2);
        }
        boolean counting = chip.guard() == UltralightChip.Guard.PASSWORD
                && image.block(chip.configPage() + 1)
                        .filter(access -> (access.get(0) & NFC_COUNTER_ENABLED) != 0)
                        .isPresent();
        return counting ? List.of(NFC_COUNTER) : List.of();
    }
}
