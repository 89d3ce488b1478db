package org.ccid4j.sim.internal.tag;

import java.util.ArrayDeque;
import java.util.Deque;
import org.ccid4j.Bytes;
import org.ccid4j.sim.internal.Apdu;
import org.ccid4j.sim.internal.Wire;

/** A MIFARE DESFire (MF3ICD40): framing, chaining, version and authentication. Every key is the factory's, all zeros. */
final class DesfireTag extends Layer4Tag {
    private static final int WRAPPING_CLASS = 0x90;
    private static final int WRAPPED_STATUS = 0x91;
    private static final int AUTHENTICATE = 0x0A;
    private static final int GET_VERSION = 0x60;
    private static final int MORE = 0xAF;
    private static final int AUTHENTICATION_ERROR = 0xAE;
    private static final int NO_SUCH_KEY = 0x40;
    private static final int COMMAND_ABORTED = 0xCA;
    private static final int MAX_FRAME_DATA = 59;
    private static final Bytes KEY = Wire.zeros(TripleDes.KEY_LENGTH);
    private static final Bytes NO_IV = Wire.zeros(TripleDes.BLOCK);

    /** The first command after activation fixes it. */
    private enum Framing {
        OPEN,
        NATIVE,
        WRAPPED
    }

    private final DesfireFiles files = new DesfireFiles();
    private final Deque<Bytes> unsent = new ArrayDeque<>();
    private Framing framing = Framing.OPEN;
    private Bytes unfinished = Bytes.EMPTY;
    private Bytes challenge = Bytes.EMPTY;
    private int challengedKey;

    DesfireTag(Bytes uid) {
        super(typeA(Identity.sized(uid, 7)), new Memory(0, 1));
    }

    @Override
    void endSession() {
        framing = Framing.OPEN;
        dropChain();
        files.selectRoot();
    }

    @Override
    Answer answerAuthentication(Bytes frame) {
        dropChain();
        boolean proven =
                frame.get(0) == AUTHENTICATE && files.hasKey(frame.get(1)) && TripleDes.isSameKey(frame.slice(2), KEY);
        files.setProvenKey(proven ? frame.get(1) : DesfireFiles.NO_KEY);
        return proven ? Answer.ACK : Answer.SILENCE;
    }

    @Override
    Answer answer(Bytes frame) {
        if (framing == Framing.OPEN) {
            framing = frame.get(0) == WRAPPING_CLASS || frame.get(0) == 0 ? Framing.WRAPPED : Framing.NATIVE;
        }
        if (framing == Framing.NATIVE) {
            return Answer.of(process(frame));
        }
        Apdu apdu = Apdu.parse(frame);
        if (apdu == null) {
            return Answer.of(Apdu.WRONG_LENGTH);
        }
        if (apdu.cla() != WRAPPING_CLASS) {
            dropChain();
            return Answer.of(apdu.cla() == 0 ? Bytes.of(0x6A, 0x82) : Apdu.UNKNOWN_CLASS);
        }
        if (apdu.p1() != 0 || apdu.p2() != 0) {
            return Answer.of(Apdu.WRONG_P1_P2);
        }
        Bytes reply = process(Bytes.of(apdu.ins()).concat(apdu.data()));
        return Answer.of(reply.slice(1).concat(Bytes.of(WRAPPED_STATUS, reply.get(0))));
    }

    /** Takes a native command, and gives the status and then the data. */
    private Bytes process(Bytes command) {
        boolean chained = !unsent.isEmpty() || !unfinished.isEmpty() || !challenge.isEmpty();
        if (chained && command.get(0) == MORE) {
            return resume(command.slice(1));
        }
        if (chained) {
            dropChain();
            return Bytes.of(COMMAND_ABORTED);
        }
        return switch (command.get(0)) {
            case GET_VERSION -> command.length() == 1 ? version() : Bytes.of(DesfireFiles.LENGTH_ERROR);
            case AUTHENTICATE ->
                command.length() == 2 ? challenge(command.get(1)) : Bytes.of(DesfireFiles.LENGTH_ERROR);
            default -> command.length() > 1 + MAX_FRAME_DATA ? Bytes.of(DesfireFiles.LENGTH_ERROR) : execute(command);
        };
    }

    private Bytes resume(Bytes data) {
        if (!challenge.isEmpty()) {
            return verify(data);
        }
        if (unfinished.isEmpty()) {
            return nextFrame();
        }
        Bytes command = unfinished.concat(data);
        unfinished = Bytes.EMPTY;
        return data.isEmpty() || data.length() > MAX_FRAME_DATA
                ? Bytes.of(DesfireFiles.LENGTH_ERROR)
                : execute(command);
    }

    private Bytes execute(Bytes command) {
        Bytes reply = files.execute(command);
        if (reply.get(0) == DesfireFiles.INCOMPLETE) {
            unfinished = command;
        }
        if (reply.length() == 1) {
            return reply;
        }
        for (int from = 1; from < reply.length(); from += MAX_FRAME_DATA) {
            unsent.add(Wire.head(reply.slice(from), MAX_FRAME_DATA));
        }
        return nextFrame();
    }

    private Bytes version() {
        unsent.add(Bytes.hex("04010100021805"));
        unsent.add(Bytes.hex("04010100061805"));
        unsent.add(identity().uid().concat(Bytes.hex("8E36544D40 2604")));
        return nextFrame();
    }

    private Bytes nextFrame() {
        Bytes data = unsent.remove();
        return Bytes.of(unsent.isEmpty() ? DesfireFiles.OK : MORE).concat(data);
    }

    private Bytes challenge(int key) {
        files.setProvenKey(DesfireFiles.NO_KEY);
        if (!files.hasKey(key)) {
            return Bytes.of(NO_SUCH_KEY);
        }
        challengedKey = key;
        challenge = TripleDes.challenge();
        return Bytes.of(MORE).concat(encrypt(challenge));
    }

    /** The card only ever encrypts, so the reader has decrypted its two blocks, chaining the first into the second. */
    private Bytes verify(Bytes token) {
        Bytes expected = TripleDes.rotated(challenge);
        challenge = Bytes.EMPTY;
        if (token.length() != 2 * TripleDes.BLOCK) {
            return Bytes.of(DesfireFiles.LENGTH_ERROR);
        }
        Bytes first = token.slice(0, TripleDes.BLOCK);
        Bytes second = encrypt(token.slice(TripleDes.BLOCK));
        for (int i = 0; i < TripleDes.BLOCK; i++) {
            if ((second.get(i) ^ first.get(i)) != expected.get(i)) {
                return Bytes.of(AUTHENTICATION_ERROR);
            }
        }
        files.setProvenKey(challengedKey);
        return Bytes.of(DesfireFiles.OK).concat(encrypt(TripleDes.rotated(encrypt(first))));
    }

    private static Bytes encrypt(Bytes block) {
        return TripleDes.encrypt(KEY, NO_IV, block);
    }

    private void dropChain() {
        unsent.clear();
        unfinished = Bytes.EMPTY;
        challenge = Bytes.EMPTY;
    }
}
