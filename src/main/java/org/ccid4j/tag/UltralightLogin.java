package org.ccid4j.tag;

import java.util.Optional;
import org.ccid4j.Bytes;
import org.ccid4j.ReaderException;
import org.ccid4j.tag.internal.TagLink.Ability;

/**
 * Keeps an Ultralight or NTAG authenticated. Each operation presents the secret anew, because readers select a tag again
 * as they watch for its removal. Only a secret that the tag has accepted is ever repeated, since tags count wrong ones.
 */
final class UltralightLogin {
    static final int PASSWORD_LENGTH = 4;
    static final int ACKNOWLEDGE_LENGTH = 2;
    private static final int PWD_AUTH = 0x1B;

    private final TagChannel channel;
    private Bytes secret = Bytes.EMPTY;
    private Bytes acknowledge = Bytes.EMPTY;
    private long operation;
    private long activation = -1;

    UltralightLogin(TagChannel channel) {
        this.channel = channel;
    }

    /** The password or key that the tag has accepted, or nothing. */
    Bytes secret() {
        return secret;
    }

    Bytes acknowledge() {
        return acknowledge;
    }

    /** Whether the authentication holds only for frames. */
    boolean needsFrames() {
        return secret.length() == PASSWORD_LENGTH && channel.has(Ability.FRAME_SESSIONS);
    }

    /** Whether it holds only for the reader's own commands. */
    boolean needsFirmware() {
        return secret.length() == UltralightCipher.KEY_LENGTH && channel.has(Ability.LONG_KEYS);
    }

    boolean logIn(Bytes candidate) throws ReaderException {
        if (activation == channel.activation()) {
            // The data sheets allow no second authentication.
            channel.reselect();
        }
        return present(candidate);
    }

    void renew() throws ReaderException {
        if (secret.isEmpty() || (operation == channel.operation() && activation == channel.activation())) {
            return;
        }
        Bytes accepted = secret;
        boolean maybeStillIn = activation == channel.activation();
        if (!present(accepted) && !(maybeStillIn && present(accepted))) {
            forget();
            throw channel.refused("Authenticating again", "the tag no longer accepts the password or key");
        }
    }

    void forget() {
        secret = Bytes.EMPTY;
        acknowledge = Bytes.EMPTY;
    }

    private boolean present(Bytes candidate) throws ReaderException {
        Optional<Bytes> answer;
        if (candidate.length() == PASSWORD_LENGTH) {
            answer = channel.typeA(Bytes.of(PWD_AUTH).concat(candidate), ACKNOWLEDGE_LENGTH);
        } else {
            answer = UltralightCipher.authenticate(channel, candidate) ? Optional.of(Bytes.EMPTY) : Optional.empty();
        }
        if (answer.isPresent()) {
            secret = candidate;
            acknowledge = answer.get();
            operation = channel.operation();
            activation = channel.activation();
        }
        return answer.isPresent();
    }
}
