package org.ccid4j.tag;

import static org.ccid4j.tag.UltralightChip.PAGE_SIZE;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.ccid4j.Bytes;
import org.ccid4j.NotSupportedException;
import org.ccid4j.ReaderException;
import org.ccid4j.dump.UltralightImage;
import org.ccid4j.iso7816.Atr;
import org.ccid4j.tag.UltralightChip.Guard;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.jspecify.annotations.Nullable;

/**
 * A MIFARE Ultralight, Ultralight C, Ultralight EV1 or NTAG. Its blocks are pages of 4 bytes, and long reads use
 * FAST_READ where the chip has it. A read never rolls over to page 0, as the chips' own command does.
 */
public final class UltralightTag extends BlockTag {
    /** What needs the password or key. */
    public enum Restriction {
        WRITES,
        READS_AND_WRITES
    }

    /**
     * The part of a tag that needs the password or key.
     *
     * @param firstPage it reaches from this page to the last
     * @param restriction what is restricted there
     */
    public record Protection(int firstPage, Restriction restriction) {}

    private static final Bytes READ_SIG = Bytes.of(0x3C, 0x00);
    private static final int SIGNATURE_LENGTH = 32;
    private static final int READ_CNT = 0x39;
    private static final int PROT = 0x80;
    private static final int CFGLCK = 0x40;
    private static final int NO_PAGE = 0xFF;

    final UltralightChip chip;
    final UltralightLogin login;
    final UltralightPages pages;

    UltralightTag(TagChannel channel, Atr atr, UltralightChip chip) {
        super(channel, atr, chip.type(), PAGE_SIZE, chip.pageCount());
        this.chip = chip;
        this.login = new UltralightLogin(channel);
        this.pages = new UltralightPages(channel, chip, login);
    }

    /** The number of pages for data, which start at page 4. */
    public int userPageCount() {
        return chip.userEnd() - UltralightChip.FIRST_USER_PAGE;
    }

    /** Whether a page holds the password, its acknowledge or the key, which never read as they are. */
    public boolean isSecret(int page) {
        checkRange(page, 1);
        return page >= chip.firstSecretPage();
    }

    /** The eight bytes that GET_VERSION gave, if the chip has that command and the reader can send it. */
    public Optional<Bytes> version() {
        return chip.version().isEmpty() ? Optional.empty() : Optional.of(chip.version());
    }

    /** The maker's signature over the UID, of 32 bytes. It is not verified. */
    public Bytes signature() throws ReaderException {
        requireModern("Reading the signature");
        return channel.call(this::trySignature)
                .orElseThrow(() -> channel.refused("Reading the signature", "the tag refused"));
    }

    /** Counter 0, 1 or 2 of an Ultralight EV1. An NTAG has only number 2, which counts reads once it is enabled. */
    public int counter(int number) throws ReaderException {
        Arguments.inRange("counter", number, 0, 2);
        String action = "Reading counter " + number;
        requireModern(action);
        return channel.call(() -> tryCounter(number))
                .orElseThrow(() -> channel.refused(action, "it may be absent, disabled or protected"));
    }

    /**
     * Presents the 4-byte password of an NTAG or Ultralight EV1, or the 16-byte key of an Ultralight C. It holds for all
     * later calls. A wrong one is sent only once, since a tag may lock itself after a few.
     *
     * @return the two bytes with which the tag acknowledges a password; nothing for a key
     * @throws TagRefusedException if it is wrong
     */
    public Bytes authenticate(Bytes secret) throws ReaderException {
        checkSecret(secret, "Authenticating");
        return channel.call(() -> {
            if (!login.logIn(secret)) {
                throw channel.refused(
                        "Authenticating", "the password or key is wrong, or too many wrong ones were tried");
            }
            pages.retryLargeReads();
            return login.acknowledge();
        });
    }

    /**
     * What needs the password or key; empty if nothing does.
     *
     * @throws TagRefusedException if the configuration itself cannot be read without it
     */
    public Optional<Protection> protection() throws ReaderException {
        if (chip.guard() == Guard.NONE) {
            return Optional.empty();
        }
        Bytes config = read(chip.configPage(), 2);
        boolean key = chip.guard() == Guard.KEY;
        int firstPage = config.get(key ? 0 : 3);
        boolean reads = key ? (config.get(PAGE_SIZE) & 1) == 0 : (config.get(PAGE_SIZE) & PROT) != 0;
        return firstPage >= blockCount()
                ? Optional.empty()
                : Optional.of(new Protection(firstPage, reads ? Restriction.READS_AND_WRITES : Restriction.WRITES));
    }

    /**
     * Sets the password of an NTAG or Ultralight EV1, and protects pages with it. A lost password cannot be reset.
     * Protection starts only after the tag has accepted the new password. The limit on wrong tries stays as it is.
     *
     * @param acknowledge the two bytes with which the tag is to answer the password
     */
    public void protect(Bytes password, Bytes acknowledge, Protection protection) throws ReaderException {
        requirePasswords("Setting a password");
        checkSecret(password, "Setting a password");
        Arguments.ofLength("an acknowledge", acknowledge, UltralightLogin.ACKNOWLEDGE_LENGTH);
        checkRange(protection.firstPage(), 1);
        channel.run(() -> {
            byte[] config = changeableConfig();
            pages.write(chip.firstSecretPage() + 1, acknowledge.concat(Bytes.of(0, 0)));
            writeBlock(chip.firstSecretPage(), password);
            authenticate(password);
            boolean reads = protection.restriction() == Restriction.READS_AND_WRITES;
            config[PAGE_SIZE] = (byte) (reads ? config[PAGE_SIZE] | PROT : config[PAGE_SIZE] & ~PROT);
            pages.write(chip.configPage() + 1, Bytes.copyOfRange(config, PAGE_SIZE, 2 * PAGE_SIZE));
            writeFirstProtectedPage(config, protection.firstPage());
        });
    }

    /**
     * Sets the 16-byte key of an Ultralight C, and protects pages from page 3 or later on with it. A lost key cannot be
     * reset. The key takes four writes: a tag that is lifted between them has a mix of the old key and the
     * new.
     */
    public void protect(Bytes key, Protection protection) throws ReaderException {
        if (chip.guard() != Guard.KEY) {
            throw new NotSupportedException("Setting a key is not possible on this " + name());
        }
        checkSecret(key, "Setting a key");
        Arguments.inRange(
                "first protected page", protection.firstPage(), UltralightChip.ONE_TIME_PAGE, blockCount() - 1);
        channel.run(() -> {
            Bytes stored = UltralightCipher.asPages(key);
            for (int at = 0; at < stored.length(); at += PAGE_SIZE) {
                pages.write(chip.firstSecretPage() + at / PAGE_SIZE, stored.slice(at, at + PAGE_SIZE));
            }
            login.forget();
            authenticate(key);
            pages.write(
                    chip.configPage() + 1, Bytes.of(protection.restriction() == Restriction.WRITES ? 1 : 0, 0, 0, 0));
            pages.write(chip.configPage(), Bytes.of(protection.firstPage(), 0, 0, 0));
        });
    }

    /** Lifts the protection, after {@link #authenticate}. The password or key stays stored. */
    public void unprotect() throws ReaderException {
        if (chip.guard() == Guard.KEY) {
            channel.run(() -> pages.write(chip.configPage(), Bytes.of(blockCount(), 0, 0, 0)));
            return;
        }
        requirePasswords("Lifting password protection");
        channel.run(() -> writeFirstProtectedPage(changeableConfig(), NO_PAGE));
    }

    /** Reads all that the tag allows. The rest is unknown in the image, as is a secret that was not presented. */
    public UltralightImage dump() throws ReaderException {
        return dump((done, total) -> {});
    }

    /** {@link #dump()}, telling how far it has come. */
    public UltralightImage dump(Progress progress) throws ReaderException {
        return channel.call(() -> new UltralightBackup(this).dump(progress));
    }

    /**
     * Writes the image's known user pages. One that cannot be written is passed over if it holds the data already.
     *
     * @return the pages written
     * @throws TagRefusedException before the first write, if a page is locked or protected
     * @throws IncompleteRestoreException if it stopped on the way
     */
    public List<Integer> restore(UltralightImage image, Progress progress) throws ReaderException {
        return channel.call(() -> writeAll(new UltralightBackup(this).plan(image, false), progress));
    }

    /**
     * As {@link #restore}, and then sets the image's one-time and lock bits. Configuration and password are never
     * restored: most dumps hold zeros for the password, and protection without it would lock the owner out.
     */
    public List<Integer> restoreIrreversibly(UltralightImage image, Progress progress) throws ReaderException {
        return channel.call(() -> writeAll(new UltralightBackup(this).plan(image, true), progress));
    }

    @Override
    String unit() {
        return "page";
    }

    @Override
    @Nullable
    String roleOf(int page) {
        return chip.roleOf(page);
    }

    @Override
    Bytes readSome(int first, int count) throws ReaderException {
        return pages.tryRead(first, count)
                .orElseThrow(() -> channel.refused("Reading page " + first, "it may need a password or key"));
    }

    @Override
    void writeBlock(int page, Bytes data) throws ReaderException {
        pages.write(page, data);
        // Presenting the old password would count as a wrong try.
        if (chip.guard() == Guard.PASSWORD && page == chip.firstSecretPage()) {
            login.forget();
        }
    }

    /** Those of {@code wanted} that lock bits or protection keep from being written, as far as the tag tells. */
    List<Integer> unwritableAmong(List<Integer> wanted) throws ReaderException {
        int firstProtected = login.secret().isEmpty() ? firstProtectedPage() : blockCount();
        Optional<Bytes> staticLocks = pages.tryRead(UltralightChip.STATIC_LOCK_PAGE, 1);
        boolean dynamic = chip.hasDynamicLocks() && wanted.stream().anyMatch(p -> p >= UltralightChip.STATIC_PAGES);
        Optional<Bytes> dynamicLocks = dynamic ? pages.tryRead(chip.userEnd(), 1) : Optional.empty();
        List<Integer> unwritable = new ArrayList<>();
        for (int page : wanted) {
            Optional<Bytes> locks = page < UltralightChip.STATIC_PAGES ? staticLocks : dynamicLocks;
            boolean lockable = page >= UltralightChip.ONE_TIME_PAGE && page < chip.userEnd();
            if (page >= firstProtected || (lockable && locks.isPresent() && chip.locks(locks.get(), page))) {
                unwritable.add(page);
            }
        }
        return unwritable;
    }

    Optional<Bytes> trySignature() throws ReaderException {
        return channel.typeA(READ_SIG, SIGNATURE_LENGTH);
    }

    OptionalInt tryCounter(int number) throws ReaderException {
        login.renew();
        return channel.typeA(Bytes.of(READ_CNT, number), 3)
                .map(count -> OptionalInt.of(count.get(0) | count.get(1) << 8 | count.get(2) << 16))
                .orElse(OptionalInt.empty());
    }

    /** Where the configuration is hidden, reads are protected too, and bisection finds from where. */
    private int firstProtectedPage() throws ReaderException {
        try {
            return protection().map(Protection::firstPage).orElse(blockCount());
        } catch (TagRefusedException e) {
            int low = 0;
            int high = chip.configPage() + 1;
            while (low < high) {
                int middle = (low + high) / 2;
                if (pages.tryRead(middle, 1).isPresent()) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }

    private byte[] changeableConfig() throws ReaderException {
        Bytes config = read(chip.configPage(), 2);
        if ((config.get(PAGE_SIZE) & CFGLCK) != 0) {
            throw channel.refused("Changing the protection", "the tag's configuration is locked for good");
        }
        return config.toArray();
    }

    private void writeFirstProtectedPage(byte[] config, int page) throws ReaderException {
        pages.write(chip.configPage(), Bytes.copyOfRange(config, 0, 3).concat(Bytes.of(page)));
    }

    private void checkSecret(Bytes secret, String action) throws NotSupportedException {
        channel.require(Ability.TYPE_A_FRAMES, action);
        if (chip.guard() == Guard.KEY) {
            Arguments.ofLength("the key of an Ultralight C", secret, UltralightCipher.KEY_LENGTH);
        } else if (type() == TagType.ULTRALIGHT || type() == TagType.NTAG203) {
            throw new NotSupportedException(action + " is not possible: this " + name() + " has no password");
        } else {
            Arguments.ofLength("the password of this " + name(), secret, UltralightLogin.PASSWORD_LENGTH);
        }
    }

    private void requirePasswords(String action) throws NotSupportedException {
        requireModern(action);
        if (chip.guard() != Guard.PASSWORD) {
            throw new NotSupportedException(action + " is not possible on this " + name());
        }
    }

    private void requireModern(String action) throws NotSupportedException {
        channel.require(Ability.TYPE_A_FRAMES, action);
        if (!chip.isModern()) {
            throw new NotSupportedException(action + " is not possible on this " + name());
        }
    }
}
