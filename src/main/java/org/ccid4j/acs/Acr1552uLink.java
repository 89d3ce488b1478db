package org.ccid4j.acs;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.ccid4j.Bytes;
import org.ccid4j.MalformedDataException;
import org.ccid4j.ReaderException;
import org.ccid4j.acs.TransparentSession.Layer;
import org.ccid4j.acs.TransparentSession.Standard;
import org.ccid4j.ccid.CommandFailedException;
import org.ccid4j.iso7816.StatusWordException;
import org.ccid4j.reader.Card;
import org.jspecify.annotations.Nullable;

/**
 * Reaches a tag on an ACR1552U. Type A frames need a transparent session, which lasts until the operation is over.
 * After one, the firmware's commands work only once the tag has been activated again; that waits until one is needed.
 */
final class Acr1552uLink extends PcscLink {
    private static final Set<Ability> ABILITIES = Set.of(
            Ability.TYPE_A_FRAMES,
            Ability.FELICA_FRAMES,
            Ability.ISO_15693_FRAMES,
            Ability.FRAME_SESSIONS,
            Ability.SECTOR_READS,
            Ability.ADDRESS_MODES,
            Ability.VALUE_COMMANDS,
            Ability.VALUE_TARGETS,
            Ability.LONG_KEYS);

    /** Tags take up to 20 ms to write, and the reader by itself waits 0.3 ms. */
    private static final Duration FRAME_TIMEOUT = Duration.ofMillis(100);

    private static final Bytes GET_ISO_14443_ACTIVATION = Bytes.of(0xFF, 0xCA, 0x00, 0x02, 0x00);
    private static final Bytes GET_ANY_ACTIVATION = Bytes.of(0xFF, 0xCA, 0x80, 0x00, 0x00);
    private static final Bytes ISO_15693_COMMAND = Bytes.of(0xFF, 0xFB, 0x00, 0x00);
    private static final int ISO_15693_ERROR = 0x64;
    private static final Set<Integer> UNKNOWN_COMMAND = Set.of(0x6A81, 0x6D00);
    private static final int ADDRESSED_AT_HIGH_RATE = 0x22;
    private static final int ISO_15693_UID_PREFIX = 0xE0;

    private final Acr1552u model;
    private @Nullable TransparentSession session;
    private boolean disturbed;

    Acr1552uLink(Acr1552u model, Card card) throws ReaderException {
        super(card, ABILITIES);
        this.model = model;
    }

    @Override
    public Card card() throws ReaderException {
        if (disturbed) {
            reselect();
        }
        return current();
    }

    @Override
    public Optional<Bytes> transceive(Framing framing, Bytes frame) throws ReaderException {
        return switch (framing) {
            case TYPE_A -> inSession(Standard.ISO_14443_A, frame);
            case FELICA -> felica(frame);
            case ISO_15693 -> iso15693(frame);
            case TOPAZ -> super.transceive(framing, frame);
        };
    }

    @Override
    public boolean prefersFrames() {
        return disturbed;
    }

    @Override
    public void reselect() throws ReaderException {
        release();
        super.reselect();
        disturbed = false;
    }

    @Override
    public Optional<Bytes> activationData(boolean iso14443) throws ReaderException {
        try {
            return ask(iso14443 ? GET_ISO_14443_ACTIVATION : GET_ANY_ACTIVATION).filter(data -> !data.isEmpty());
        } catch (CommandFailedException refused) {
            return Optional.empty();
        }
    }

    @Override
    public void release() throws ReaderException {
        TransparentSession open = session;
        session = null;
        if (open != null) {
            open.close();
        }
    }

    /** The manual leaves open whether a status word follows, so the frame's length byte decides. */
    private Optional<Bytes> felica(Bytes frame) throws ReaderException {
        return reply(ReaderChannel.pseudoApdu(0, 0, 0, frame))
                .filter(reply -> reply.length() > 2 && reply.get(0) <= reply.length())
                .map(reply -> reply.slice(0, reply.get(0)));
    }

    private Optional<Bytes> iso15693(Bytes frame) throws ReaderException {
        if (!model.supports(Capability.ISO15693_COMMANDS)) {
            Bytes start = Bytes.of(ADDRESSED_AT_HIGH_RATE, frame.get(0));
            return inSession(Standard.ISO_15693, start.concat(uidLowByteFirst()).concat(frame.slice(1)));
        }
        Bytes reply = reply(ISO_15693_COMMAND.concat(Bytes.of(frame.length())).concat(frame))
                .orElse(Bytes.EMPTY);
        // The firmware takes the response flags off; they are put back.
        if (Replies.endsInSuccess(reply)) {
            return Optional.of(Bytes.of(0x00).concat(Replies.withoutSuccess(reply)));
        }
        return reply.length() == 2 && reply.get(0) == ISO_15693_ERROR
                ? Optional.of(Bytes.of(0x01, reply.get(1)))
                : Optional.empty();
    }

    private Bytes uidLowByteFirst() {
        byte[] reversed = new byte[uid().length()];
        for (int i = 0; i < reversed.length; i++) {
            reversed[i] = (byte) uid().get(reversed.length - 1 - i);
        }
        return uid().get(reversed.length - 1) == ISO_15693_UID_PREFIX ? uid() : Bytes.of(reversed);
    }

    private Optional<Bytes> inSession(Standard standard, Bytes frame) throws ReaderException {
        try {
            TransparentSession open = session;
            if (open == null) {
                open = TransparentSession.start(current());
                session = open;
                disturbed = true;
                select(open, standard);
            }
            return Optional.of(open.transceive(frame, FRAME_TIMEOUT));
        } catch (StatusWordException e) {
            if (session == null || UNKNOWN_COMMAND.contains(e.statusWord())) {
                throw e;
            }
            return Optional.empty();
        } catch (MalformedDataException e) {
            if (Replies.withoutSuccess(e.data()).isEmpty()) {
                throw e;
            }
            return Optional.empty();
        } catch (CommandFailedException e) {
            return silence(e);
        }
    }

    /** The manual's example switches the field on first. With a tag in it, it should be on already. */
    private static void select(TransparentSession session, Standard standard) throws ReaderException {
        try {
            session.switchProtocol(standard, Layer.PART_3);
        } catch (StatusWordException e) {
            session.fieldOn();
            session.switchProtocol(standard, Layer.PART_3);
        }
    }
}
