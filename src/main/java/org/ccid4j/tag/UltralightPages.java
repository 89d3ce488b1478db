package org.ccid4j.tag;

import static org.ccid4j.tag.UltralightChip.PAGE_SIZE;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.ReaderException;
import org.ccid4j.iso7816.ResponseApdu;
import org.ccid4j.tag.internal.TagLink.Ability;
import org.ccid4j.tag.internal.TagLink.Framing;

/** Moves the pages of an Ultralight or NTAG, by the reader's commands or by the tag's own frames. */
final class UltralightPages {
    private static final int READ = 0x30;
    private static final int FAST_READ = 0x3A;
    private static final int WRITE = 0xA2;
    private static final int ACK = 0x0A;
    private static final int CASCADE_TAG = 0x88;
    private static final int PAGES_PER_READ = 4;
    private static final int LAST_PROMISED_PAGE = 47;

    /** Pages per command: what a short APDU holds, what the smallest RF buffer holds, one READ, one page. */
    private static final int[] STEPS = {60, 15, PAGES_PER_READ, 1};

    private static final int FIRST_STEP_WITHOUT_FAST_READ = 2;

    private final TagChannel channel;
    private final UltralightChip chip;
    private final UltralightLogin login;
    private int step;
    private int highestReached = -1;
    private long reachedIn;
    private long missedIn;
    private long verifiedIn;

    UltralightPages(TagChannel channel, UltralightChip chip, UltralightLogin login) {
        this.channel = channel;
        this.chip = chip;
        this.login = login;
        retryLargeReads();
    }

    /** Whether {@code data} starts with page 0 of the tag with this UID. */
    static boolean isPageZero(Bytes data, Bytes uid) {
        return uid.length() >= 3
                && data.startsWith(
                        uid.slice(0, 3).concat(Bytes.of(CASCADE_TAG ^ uid.get(0) ^ uid.get(1) ^ uid.get(2))));
    }

    /** At least one and at most {@code count} pages; empty if the tag refuses the first. */
    Optional<Bytes> tryRead(int first, int count) throws ReaderException {
        int refused = Integer.MAX_VALUE;
        for (int i = step; i < STEPS.length; i++) {
            int pages = Math.min(count, STEPS[i]);
            if (pages >= refused) {
                continue;
            }
            login.renew();
            Optional<Bytes> data = pages > PAGES_PER_READ ? fastRead(first, pages) : read(first, pages);
            if (data.isPresent()) {
                step = refused == Integer.MAX_VALUE ? step : i;
                return data;
            }
            refused = pages;
        }
        return Optional.empty();
    }

    /** Large reads may have failed only for want of the password. */
    void retryLargeReads() {
        step = chip.isModern() ? 0 : FIRST_STEP_WITHOUT_FAST_READ;
    }

    void write(int page, Bytes data) throws ReaderException {
        String action = "Writing page " + page;
        String advice = "it may be locked, or protected by a password or key";
        login.renew();
        if (!channel.has(Ability.FRAME_SESSIONS) || login.needsFirmware() || firmwareReaches(page)) {
            channel.demand(StorageApdus.updateBinary(page, data), action, advice);
        } else if (!writeFrame(page, data)) {
            throw channel.refused(action, advice);
        }
    }

    private Optional<Bytes> fastRead(int first, int pages) throws ReaderException {
        return channel.typeA(Bytes.of(FAST_READ, first, first + pages - 1), pages * PAGE_SIZE);
    }

    /** Where there are two ways to read, the cheaper one goes first. */
    private Optional<Bytes> read(int first, int pages) throws ReaderException {
        Optional<Bytes> data;
        if (!channel.has(Ability.FRAME_SESSIONS) || login.needsFirmware()) {
            data = readBinary(first, pages);
        } else if (login.needsFrames()) {
            data = readFrame(first);
        } else {
            boolean framesFirst = channel.link().prefersFrames();
            data = framesFirst ? readFrame(first) : readBinary(first, pages);
            if (!data.isPresent()) {
                data = framesFirst ? readBinary(first, pages) : readFrame(first);
            }
        }
        return data.map(read -> beforeRollOver(read, pages));
    }

    private Optional<Bytes> readBinary(int first, int pages) throws ReaderException {
        return Optional.of(channel.attempt(StorageApdus.readBinary(first, pages * PAGE_SIZE)))
                .filter(response -> response.isSuccess() && response.data().length() >= PAGE_SIZE)
                .map(ResponseApdu::data);
    }

    private Optional<Bytes> readFrame(int first) throws ReaderException {
        return channel.typeA(Bytes.of(READ, first), PAGES_PER_READ * PAGE_SIZE);
    }

    /**
     * READ goes on with page 0 where the readable pages end. What looks like page 0 is left to the next read, which
     * starts there, and so is either refused or true.
     */
    private Bytes beforeRollOver(Bytes data, int wanted) {
        int available = Math.min(wanted, data.length() / PAGE_SIZE);
        int pages = 1;
        while (pages < available
                && !isPageZero(data.slice(pages * PAGE_SIZE), channel.link().uid())) {
            pages++;
        }
        return data.slice(0, pages * PAGE_SIZE);
    }

    /**
     * A session can leave the reader's own commands unusable, and its manual promises them only up to page 47. A write
     * gets one try, so a read finds out first.
     */
    private boolean firmwareReaches(int page) throws ReaderException {
        if (login.needsFrames() || missedIn == channel.operation()) {
            return false;
        }
        if (reachedIn != channel.operation() || channel.link().prefersFrames()) {
            highestReached = -1;
        }
        if (page > highestReached
                && channel.attempt(StorageApdus.readBinary(page, PAGE_SIZE)).isSuccess()) {
            highestReached = page <= LAST_PROMISED_PAGE ? LAST_PROMISED_PAGE : chip.pageCount();
            reachedIn = channel.operation();
        }
        if (page > highestReached) {
            missedIn = channel.operation();
        }
        return page <= highestReached;
    }

    private boolean writeFrame(int page, Bytes data) throws ReaderException {
        // A session selects whichever tag is in the field, even one that the reader has not announced yet.
        if (verifiedIn != channel.operation()) {
            Optional<Bytes> start = readFrame(0);
            if (!start.isPresent()) {
                return false;
            }
            if (!start.get()
                    .slice(0, 3)
                    .concat(start.get().slice(PAGE_SIZE))
                    .startsWith(channel.link().uid())) {
                throw new CardRemovedException("Another tag has taken this one's place on "
                        + channel.link().slot() + ". It was not written.");
            }
            verifiedIn = channel.operation();
        }
        Optional<Bytes> answer =
                channel.transceive(Framing.TYPE_A, Bytes.of(WRITE, page).concat(data));
        if (answer.filter(bits -> bits.length() == 1 && (bits.get(0) & 0x0F) == ACK)
                .isPresent()) {
            return true;
        }
        // Not every reader hands on the four bits of an acknowledge.
        channel.reselect();
        return page < chip.firstSecretPage() && tryRead(page, 1).equals(Optional.of(data));
    }
}
