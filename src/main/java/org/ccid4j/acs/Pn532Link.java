package org.ccid4j.acs;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.CardRemovedException;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.iso7816.StorageCard;
import org.ccid4j.reader.Card;
import org.ccid4j.tag.internal.TagLink;

/** Reaches a tag on an ACR122U or ACR1222L, where frames pass through the PN532. */
final class Pn532Link extends PcscLink {
    private static final int IN_LIST_PASSIVE_TARGET = 0x4A;
    private static final Bytes ONE_TYPE_A_TARGET = Bytes.of(0x01, 0x00);

    /** In the list of targets, the count, the target's number, ATQA, SAK and the UID's length come before the UID. */
    private static final int UID_OFFSET = 6;

    /** The firmware did not hand the command to the chip, or the chip did not take it. */
    private static final Set<Integer> NOT_PASSED_ON = Set.of(0x637F, 0x6A81, 0x6D00, 0x6E00);

    private final boolean listable;
    private boolean bareFrames;
    private boolean firstFrame = true;
    private boolean lacksCommunicateThru;

    private Pn532Link(Card card, Ability... more) throws ReaderException {
        super(card, abilities(more));
        this.listable = card.atr().storageCard().filter(Pn532Link::isPlainTypeA).isPresent();
    }

    static TagLink ofAcr122u(Card card) throws ReaderException {
        return new Pn532Link(card);
    }

    static TagLink ofAcr1222l(Card card) throws ReaderException {
        return new Pn532Link(card, Ability.SECTOR_READS, Ability.VALUE_READ_WITHOUT_LENGTH);
    }

    @Override
    public Optional<Bytes> transceive(Framing framing, Bytes frame) throws ReaderException {
        if (framing == Framing.ISO_15693) {
            return super.transceive(framing, frame);
        }
        try {
            return framing == Framing.TYPE_A ? Optional.of(typeA(frame)) : felicaOrTopaz(frame);
        } catch (Pn532Exception e) {
            return Optional.empty();
        } catch (CommandFailedException e) {
            return silence(e);
        }
    }

    /** Selecting through the chip is quicker than a reset, and leaves the caller's card valid. */
    @Override
    public void reselect() throws ReaderException {
        if (!listable || !select().isPresent()) {
            super.reselect();
        }
    }

    @Override
    public Optional<Bytes> activationData(boolean iso14443) throws ReaderException {
        if (!iso14443 || !listable) {
            return Optional.empty();
        }
        Optional<Bytes> found = select();
        if (!found.isPresent()) {
            super.reselect();
        }
        // The chip gives the ATQA's high byte first.
        return found.map(
                list -> Bytes.of(list.get(3), list.get(2)).concat(uid()).concat(Bytes.of(list.get(4))));
    }

    /**
     * A real chip's InDataExchange takes GET_VERSION for the MIFARE Classic authentication that has the same code. But
     * it is all that the manuals show, so the first frame, which is that harmless probe, may go both ways.
     */
    private Bytes typeA(Bytes frame) throws ReaderException {
        Pn532 chip = Pn532.through(card());
        boolean probing = firstFrame;
        firstFrame = false;
        try {
            return lacksCommunicateThru ? chip.dataExchange(frame) : chip.communicateThru(frame);
        } catch (StatusWordException | CommandFailedException | MalformedDataException refusal) {
            if (!probing || (refusal instanceof CommandFailedException failure && failure.isMute())) {
                throw refusal;
            }
        }
        try {
            Bytes answer = chip.dataExchange(frame);
            lacksCommunicateThru = true;
            return answer;
        } catch (Pn532Exception passedOn) {
            lacksCommunicateThru = true;
            throw passedOn;
        }
    }

    private Optional<Bytes> felicaOrTopaz(Bytes frame) throws ReaderException {
        if (!bareFrames) {
            try {
                return Optional.of(Pn532.through(card()).dataExchange(frame));
            } catch (StatusWordException e) {
                if (!NOT_PASSED_ON.contains(e.statusWord())) {
                    throw e;
                }
                bareFrames = true;
            }
        }
        return ask(frame);
    }

    /** The chip's list of targets, if this tag is on it. A tag that is still selected misses the first request. */
    private Optional<Bytes> select() throws ReaderException {
        for (int attempt = 0; attempt < 2; attempt++) {
            Bytes list;
            try {
                list = Pn532.through(card()).call(IN_LIST_PASSIVE_TARGET, ONE_TYPE_A_TARGET);
            } catch (StatusWordException | CommandFailedException | MalformedDataException e) {
                return Optional.empty();
            } catch (CardRemovedException e) {
                throw lose(e);
            }
            if (list.length() > UID_OFFSET && list.length() >= UID_OFFSET + list.get(UID_OFFSET - 1)) {
                if (!isOurs(list.slice(UID_OFFSET, UID_OFFSET + list.get(UID_OFFSET - 1)))) {
                    throw lose(null);
                }
                return Optional.of(list);
            }
        }
        return Optional.empty();
    }

    /** Classic 1K, 4K and Mini, and Ultralight. A card that is named by its SAK might be taken on to part 4. */
    private static boolean isPlainTypeA(StorageCard card) {
        return Set.of(0x0001, 0x0002, 0x0003, 0x0026).contains(card.nameCode());
    }

    private static Set<Ability> abilities(Ability... more) {
        Set<Ability> all =
                EnumSet.of(Ability.TYPE_A_FRAMES, Ability.FELICA_FRAMES, Ability.TOPAZ_FRAMES, Ability.VALUE_COMMANDS);
        Collections.addAll(all, more);
        return all;
    }
}
